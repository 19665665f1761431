import { rmSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { checkoutState } from '../../harness/report/checkout.js';
import { temporaryFolder, writeFiles } from '../support/folders.js';
import { temporaryRepository } from '../support/git.js';

const FILES = { 'ws/BUILD': 'a', 'reports/README.md': 'b', '.gitignore': 'ignored' };

test.for([
  ['nothing', {}, 'reports', false],
  ['an ignored file', { ignored: '' }, 'reports', false],
  ['an edit', { 'ws/BUILD': 'changed' }, 'reports', true],
  ['a new file outside the workspace', { 'notes.txt': '' }, 'reports', true],
  ['files in --out', { 'new é/out/report.json': '', 'new é/out/a/b': '' }, 'new é/out', false],
  ['a file beside --out', { 'reports-old/report.json': '' }, 'reports', true],
  ['an edit to a committed file in --out', { 'reports/README.md': 'changed' }, 'reports', true],
  ['our files, with --out .', { 'report.json': '', 'logs/a.log': '' }, '.', false],
  ['a new source, with --out .', { 'ws/new.bzl': '' }, '.', true],
  ['a new source, with --out above the checkout', { 'ws/new.bzl': '' }, '..', true],
])('after %s', async ([, changes, out, dirty], context) => {
  const { folder, commit } = temporaryRepository(context, FILES);
  writeFiles(folder, changes);
  expect(await checkoutState(join(folder, 'ws'), [join(folder, out)])).toEqual({ commit, dirty });
});

test('a deleted file is dirt', async (context) => {
  const { folder } = temporaryRepository(context, FILES);
  rmSync(join(folder, 'ws', 'BUILD'));
  expect((await checkoutState(folder, [])).dirty).toBe(true);
});

test('outside a checkout there is no commit', async () => {
  expect(await checkoutState(temporaryFolder(), [])).toEqual({ commit: null, dirty: false });
});
