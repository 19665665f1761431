import { expect, test } from 'vitest';
import { analysisErrorLine, outputErrorLine } from '../../../harness/guesses/error-line.js';

test.for([
  ['in cmd attribute of genrule rule //:a: $(acme) not defined', '$(acme) not defined'],
  [
    'in x rule //:a: \nTraceback (most recent call last):\n\tFile "a.bzl", line 1\n\t\tfail("no")\nError in fail: no',
    'no',
  ],
  ['in x rule //:a: \nError in fail: \n  Set a licence.\n  See the manual.', 'Set a licence.'],
  [
    "in x rule //:a: Visibility error:\ntarget '//b' is not visible from\ntarget '//:a'\nRecommendation",
    "Visibility error: target '//b' is not visible from target '//:a'",
  ],
  [
    "While resolving toolchains for target //:a: error loading package 'b': cannot load '//:c.bzl'",
    "cannot load '//:c.bzl'",
  ],
  ["error loading package '': at @a//a.bzl:5:5: at @a//b.bzl:4:5: cannot load '//:c.bzl'", "cannot load '//:c.bzl'"],
  ['Error in download: Error downloading [https://a/b]: 404', 'Error downloading [https://a/b]: 404'],
  ["compilation of module 'a.bzl' failed\na.bzl:1:2: name 'x' is not defined", "a.bzl:1:2: name 'x' is not defined"],
])("of Bazel's analysis: %j", ([text, line]) => {
  expect(analysisErrorLine(text).line).toBe(line);
});

test.for([
  ['In file included from a.c:1:\na.h:2:1: error: unknown type\na.h:3:1: error: later', 'a.h:2:1: error: unknown type'],
  [
    "a.c:(.text+0x5): undefined reference to `f'\ncollect2: error: ld returned 1 exit status",
    "a.c:(.text+0x5): undefined reference to `f'",
  ],
  ['Traceback (most recent call last):\n  raise Exception("cannot go")\nKeyError: mac', 'KeyError: mac'],
  ['working\nno luck\nmake: *** [all] Error 2', 'no luck'],
  ['/c/sandbox/7/execroot/_main/bazel-out/k8-opt/bin/a.c:1: error: x', 'bazel-bin/a.c:1: error: x'],
  ['\n', undefined],
])("of a program's output: %j", ([output, line]) => {
  expect(outputErrorLine(output)?.line).toBe(line);
});

test('a warning, and source that a compiler quotes, are not taken for the error', () => {
  const output = 'a.c:1: warning: cannot inline f\n 1 | puts("error: no");\na.c:9: error: needs SSE2';
  expect(outputErrorLine(output).line).toBe('a.c:9: error: needs SSE2');
});
