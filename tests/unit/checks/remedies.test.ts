// Every remedy is followed by a test that then sees the matrix pass, or is listed here with the reason why it is not.
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { checkTest } from '../../../harness/checks/test.js';
import { containerRemedy } from '../../../harness/outputs/launch/missing-capabilities.js';
import { findingOf } from '../../../harness/problems/finding.js';
import { PROBLEMS } from '../../../harness/problems/table.js';
import { BUILD_CASES, CASES } from '../../cases/all.js';
import { depthOf, findingsOf } from '../../cases/loading.js';
import { testRecordedCases } from '../../recorded/cases.js';
import { readRecording, recording, replay } from '../../recorded/recordings.js';
import { projectRoot } from '../../support/folders.js';
import { assumesScenario, expectRemedy } from '../../support/remedies.js';

testRecordedCases('remedies');

const DEPTHS = { resolve: CASES, build: BUILD_CASES };
const TWINS = Object.entries(DEPTHS).flatMap(([depth, cases]) =>
  Object.values(cases).flatMap(({ follows }) => (follows ? { depth, ...follows } : [])),
);
const cellsOf = { resolve: recording('resolve'), build: recording('build') };
const loading = { resolve: readRecording('loading', 'resolve').cells, build: readRecording('loading', 'build').cells };
const findingsIn = (cells, changes) => cells.flatMap((each) => replay(each, changes).findings);

/** In tests/cases/loading.ts: the target that has the problem, and one that is as its remedy says. */
const LOADING_TWINS = {
  'library-misplaced': ['library_elsewhere', 'library_in_place'],
  'library-misnamed': ['library_renamed', 'library_in_place'],
  'library-not-shipped': ['library_not_shipped', 'library_in_place'],
  'not-in-base-system': ['library_left_out', 'library_in_place'],
  'build-machine-path': ['loader_in_store', 'needs_glibc'],
  'shebang-on-windows': ['tool_script_on_windows', 'tool_batch_on_windows'],
  'wrong-image-platform': ['image_for_another_cpu', 'image_moved'],
};

/** The same, where the remedy is to say what the platform has. */
const PLATFORM_TWINS = {
  'needs-newer-libstdcxx': ['libstdcxx_too_new', 'target', { glibcxx: '3.4.34' }],
  'needs-newer-macos': ['tool_for_newer_macos', 'exec', { macos: '26' }],
  'device-code-for-simulator': ['device_code_for_sim', 'target', { simulator: false }],
};

/** Notes on what is as it should be. They have no remedy. */
const NOTHING_TO_DO = [
  'data-of-a-pure-wheel',
  'leak-inside-a-module',
  'optional-package-for-another-platform',
  'toolchain-data-for-another-os',
  'variant-for-another-platform',
];

const UNFOLLOWED = {
  'needs-real-machine': 'only a simulated cell has it, and its twin is that cell on a Mac, on Windows or on ARM',
  'file-is-for-this-machine': "its twin needs a repository that asks a real Mac's own programs",
  'wrapper-not-simulated': 'its twin needs a tools/bazel that sees a real machine of another os or cpu',
  'newer-bazel': 'it takes a Bazel, and then a toolchain-matrix, that are not released yet',
};

/** The code of each call of `expectRemedy`, in any test. Its own test holds it to the problem and to the twin. */
function codesInTests() {
  const folder = join(projectRoot, 'tests');
  return readdirSync(folder, { recursive: true })
    .filter((path) => path.endsWith('.test.ts'))
    .flatMap((path) => [...readFileSync(join(folder, path), 'utf8').matchAll(/^ *expectRemedy\(\s*'([a-z-]+)'/gm)])
    .map(([, code]) => code);
}

test.for(TWINS)('$name has the problem whose remedy its twin follows', ({ depth, name, codes }) => {
  expect(findingsIn(cellsOf[depth](name)).map(({ code }) => code)).toEqual(expect.arrayContaining(codes));
});

test.for(Object.entries(LOADING_TWINS))('%s goes when its remedy is followed', ([code, names]) => {
  const codesOf = (name) =>
    findingsOf(
      name,
      loading[depthOf(name)].map((each) => replay(each)),
    ).map((each) => each.code);
  expect(names.map(codesOf)).toEqual([[code], []]);
});

test.for(Object.entries(PLATFORM_TWINS))('%s goes when the platform says so', ([code, [name, side, keys]]) => {
  const own = loading[depthOf(name)].filter(({ cell }) => cell.buildTargets.includes(`//:${name}`));
  const codesOf = (more) =>
    findingsOf(
      name,
      own.map((each) => replay(each, { [side]: { ...each.cell[side], ...more } })),
    ).map((each) => each.code);
  expect([codesOf({}), codesOf(keys)]).toEqual([[code], []]);
});

test('a Bazel that lists its toolchains leaves no check on them unchecked', () => {
  const unlisted = recording('resolve')('fallback_last');
  for (const { configuration } of unlisted.flatMap((each) => [...replay(each).context.nodes]))
    delete configuration?.candidates;
  const [before, after] = [unlisted, cellsOf.resolve('fallback_last')].map((cells) =>
    cells.map((each) => replay(each)),
  );
  expectRemedy('toolchains-not-listed', before, after);
});

test.for(NOTHING_TO_DO)('%s asks for nothing', (code) => {
  const facts = { paths: ['a'], platform: 'ubuntu-x86_64', mnemonic: 'Make', owner: '//:a' };
  expect(PROBLEMS[code](facts, { check: 'target-fit', label: '//:a', path: 'a' }).remedy).toBe('');
});

test('each code has a twin that follows its remedy, or a reason why not', () => {
  const followed = [
    ...TWINS.flatMap(({ codes }) => codes),
    ...Object.keys({ ...LOADING_TWINS, ...PLATFORM_TWINS }),
    ...codesInTests(),
  ];
  const unfollowed = Object.keys(PROBLEMS).filter((code) => !followed.includes(code));
  expect(unfollowed.sort()).toEqual([...NOTHING_TO_DO, ...Object.keys(UNFOLLOWED)].sort());
});

test("an audit's remedy names no key of a scenario without saying how to get one", () => {
  const cells = Object.entries(DEPTHS).flatMap(([depth, cases]) =>
    Object.entries(cases).flatMap(([name, { scenario, follows }]) => (scenario || follows ? [] : cellsOf[depth](name))),
  );
  const findings = findingsIn([...cells, ...loading.resolve, ...loading.build], { inAudit: true });
  expect(findings.filter(({ remedy }) => remedy.includes('--allow')).length).toBeGreaterThan(0);
  expect(findings.filter(assumesScenario).map(({ remedy }) => remedy)).toEqual([]);
});

test('nor does that of a test, or of a machine that cannot run it', () => {
  const passed = { label: '//:t', attempts: [], failedCases: [], ranOn: { cpu: 'aarch64', failsOn: 'cortex-a53' } };
  const problems = [passed, { label: '//:t', error: 'no luck' }].flatMap((each) => [...checkTest(each, 'board')]);
  const remedies = [...problems.map(findingOf), containerRemedy({ name: 'board', os: 'linux', cpu: 'mips64' })];
  expect(remedies.map(({ remedy }) => /`(\w+)`/.exec(remedy.replace('`test`', ''))[1])).toEqual([
    'cpu_model',
    'test_flags',
    'image',
  ]);
  expect(remedies.filter(assumesScenario)).toEqual([]);
});
