import { expect, test } from 'vitest';
import { AnalysisFailures } from '../../../harness/bazel/inferred/failures.js';
import { Model } from '../../../harness/bazel/read/model.js';
import { Stderr } from '../../../harness/bazel/unstable/stderr.js';

const PROBE = '@@//probes:p0';
const OTHERS = `ERROR: /w/BUILD:1:2: While resolving toolchains for target //:application (abcdef1): No matching toolchains found for types:
  //:compiler`;

/** What `//:app` gets from a call that blames it, and printed `text`. */
function failureAfter(text) {
  const stderr = new Stderr(() => {});
  text.split('\n').forEach((line) => stderr.read(line));
  const event = {
    id: { targetConfigured: { label: PROBE } },
    aborted: { reason: 'ANALYSIS_FAILURE' },
    children: [{ configuredLabel: { label: '//:app', configuration: { id: 'abcdef1' } } }],
  };
  const failures = new AnalysisFailures(
    { events: [event], stderr },
    new Model(),
    {},
    { selectKeys: new Map(), platforms: new Map() },
  );
  return failures.of(PROBE, { text: (each) => each, place: () => undefined }, { exec: '', target: '' });
}

test("a target of which Bazel says nothing gets no other target's error", () => {
  expect(failureAfter(OTHERS)).toMatchObject({
    kind: 'other',
    text: expect.stringContaining('did not say why //:app'),
  });
});

test('a reason that Bazel gives only under a warning is the error', () => {
  const reason = "invalid registered toolchain '//tc:all': cannot load '//:absent.bzl': no such file";
  const warning = `WARNING: errors encountered while analyzing target '//probes:p0', it will not be built.\n${reason}`;
  expect(failureAfter(`${OTHERS}\n${warning}\nINFO: Analysis succeeded`).text).toBe(reason);
});

test('a toolchain that its package does not declare gets the error that stopped that package, and no other', () => {
  const traceback = (folder) =>
    `ERROR: Traceback (most recent call last):\n\tFile "/w/${folder}/BUILD", line 1\nError: in ${folder}`;
  const missing = `ERROR: /w/BUILD:1:2: While resolving toolchains for target //:app (abcdef1): invalid registered toolchain '//tc:t': no such target '//tc:t': target 't' not declared in package 'tc'`;
  expect(failureAfter(`${traceback('tc')}\n${missing}`)).toMatchObject({
    kind: 'other',
    text: expect.stringMatching(/in tc$/),
  });
  expect(failureAfter(`${traceback('other')}\n${missing}`)).toMatchObject({
    kind: 'missing',
    text: expect.not.stringContaining('other'),
  });
});

test("Bazel's own C++ rules lack a toolchain where they fail for want of it, and a rule that only says so does not", () => {
  const failsIn = (file) => `ERROR: /w/BUILD:1:2: in cc_toolchain_alias rule //:app:
Traceback (most recent call last):
\tFile "${file}", line 165, column 13, in _find_cpp_toolchain
Error in fail: Unable to find a CC toolchain using toolchain resolution. Target: //:app, Platform: //:arm`;
  expect(failureAfter(failsIn('/virtual_builtins_bzl/common/cc/cc_helper.bzl'))).toMatchObject({
    kind: 'toolchain',
    types: ['@bazel_tools//tools/cpp:toolchain_type'],
  });
  expect(failureAfter(failsIn('/w/defs.bzl'))).toMatchObject({
    kind: 'other',
    text: expect.stringMatching(/CC toolchain/),
  });
});

test('a registered exec platform that does not load is said once, without the targets that it stopped', () => {
  const reason = "invalid registered execution platform '//workers:all': cannot load '//:absent.bzl': no such file";
  const stderr = new Stderr(() => {});
  for (const line of [3, 4])
    stderr.read(`ERROR: /p/BUILD:${line}:6: While resolving toolchains for target //p:p${line} (abcdef1): ${reason}`);
  expect(stderr.complaint).toBe(reason);
});
