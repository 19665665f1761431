import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { projectRoot } from '../../support/folders.js';

const read = (...path) => readFileSync(join(projectRoot, ...path), 'utf8');
const FILES = ['flags', 'lockfile', 'server', 'session', 'startup'].map((name) => `server/${name}.ts`);
/** They only say what to answer, and how. */
const OF_QUESTIONS =
  /^--(noanalyze|output_file|query_file|universe_scope|implicit_deps|tool_deps|include_aspects|consistent_labels|target_pattern_file|skykey_filter|no)$/;

test('the manual lists every flag that a call is given', () => {
  const section = /### What the tool sets[^]*?\n### /.exec(read('docs', 'bazel.md'))![0];
  const code = [...FILES, 'unstable/flags.ts', 'user-tests/run.ts'].map((file) => read('harness', 'bazel', file));
  const flags = [
    ...code
      .join('\n')
      .replace(/\/\*[^]*?\*\/|^\s*\/\/.*/gm, '')
      .matchAll(/['`](--\w+)/g),
  ].map(([, flag]) => flag);
  expect(flags).toContain('--keep_going');
  const isListed = (flag) => new RegExp(`\`${flag}[\`=]`).test(section);
  expect([...new Set(flags)].filter((flag) => !OF_QUESTIONS.test(flag) && !isListed(flag))).toEqual([]);
});
