import { existsSync, readdirSync, readFileSync, renameSync, statSync, utimesSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout } from 'node:timers/promises';
import { deserialize } from 'node:v8';
import { afterEach, expect, test, vi } from 'vitest';
import { inspectFile } from '../../../harness/binaries/inspect.js';
import { KeptFacts } from '../../../harness/binaries/kept-facts.js';
import { found, tar } from '../../support/archives.js';
import { elf, padded } from '../../support/binaries.js';
import { temporaryFolder } from '../../support/folders.js';
import { GLIBC_LAYER, image } from '../../support/loading-samples.js';

const [X86, ARM] = ['x86_64', 'aarch64'].map((cpu) => padded(elf(cpu), 4096));

afterEach(() => vi.useRealTimers());

/** Files that were written a minute ago, and a way to run. A run gives the facts of one file. */
function rig(files = { tool: X86 }) {
  const folder = temporaryFolder(files);
  const store = join(temporaryFolder(), 'files.bin');
  vi.setSystemTime(Date.now() + 60_000);
  async function run(name = 'tool', limits = {}, mark = false) {
    const kept = new KeptFacts(store);
    const facts = await kept.inspect(join(folder, name), limits);
    // No reading gives this, so facts that have it come from the store.
    if (mark) facts.wasKept = true;
    await kept.save();
    return facts;
  }
  return { folder, store, tool: join(folder, 'tool'), run, keep: (name, limits) => run(name, limits, true) };
}

test('a file that has not changed is not read again, and has the same facts', async () => {
  const { folder, store, run, keep } = rig({ 'a.tar': tar({ 'bin/tool': X86 }) });
  await keep('a.tar');
  const { ino } = statSync(store);
  expect(await run('a.tar')).toStrictEqual({ ...(await inspectFile(join(folder, 'a.tar'))), wasKept: true });
  expect(statSync(store).ino).toBe(ino);
});

test('facts that were read within other limits are not used', async () => {
  const { run, keep } = rig();
  await keep('tool', { depth: 0 });
  expect((await run('tool', { fingerprinted: 2 ** 20 })).binaries[0].fingerprint).toBeDefined();
});

test.for([
  ['written over', (tool) => writeFileSync(tool, ARM)],
  ['replaced', (tool) => renameSync(join(tool, '../other'), tool)],
])('a file that was %s is read again, even with its old size and mtime', async ([, change]) => {
  const { tool, run, keep } = rig({ tool: X86, other: ARM });
  utimesSync(tool, 1000, 1000);
  await keep();
  await setTimeout(20);
  change(tool);
  utimesSync(tool, 1000, 1000);
  expect(found(await run())).toEqual([expect.stringContaining('aarch64')]);
});

test('a file that was just written is not kept, since its next change may get the same times', async () => {
  const { tool, store, run, keep } = rig();
  vi.setSystemTime(statSync(tool).ctimeMs + 500);
  await keep();
  expect(existsSync(store)).toBe(false);
  expect(await run()).not.toHaveProperty('wasKept');
});

test('a file that changes while it is read is not kept', async () => {
  const { tool, store } = rig();
  await setTimeout(20);
  const kept = new KeptFacts(store);
  const reading = kept.inspect(tool, {});
  writeFileSync(tool, ARM);
  await reading;
  await kept.save();
  expect(existsSync(store)).toBe(false);
});

test('a folder is read again, since its times do not tell of the files in it', async () => {
  const { folder, run, keep } = rig({ 'tree/tool': X86 });
  await keep('tree');
  writeFileSync(join(folder, 'tree/tool'), ARM);
  expect(found(await run('tree'))).toEqual([expect.stringContaining('aarch64')]);
});

test.for([
  ['empty', () => Buffer.alloc(0)],
  ['cut off', (bytes) => bytes.subarray(0, -5)],
  [
    'changed, and still well-formed',
    (bytes) => Buffer.from(bytes.toString('latin1').replace('x86_64', 'mips64'), 'latin1'),
  ],
])('a store that is %s is passed over, and written anew', async ([, damage]) => {
  const { tool, store, run, keep } = rig();
  await keep();
  writeFileSync(store, damage(readFileSync(store)));
  expect(await run()).toEqual(await inspectFile(tool));
  expect(deserialize(readFileSync(store).subarray(32)).size).toBe(1);
});

test('a store that another build wrote is passed over', async () => {
  const { tool, store, keep } = rig();
  await keep();
  expect(await new KeptFacts(store).inspect(tool, {})).toHaveProperty('wasKept');
  expect(await new KeptFacts(store, 'another').inspect(tool, {})).not.toHaveProperty('wasKept');
});

test('a store that cannot be written costs nothing', async () => {
  const { tool } = rig();
  const kept = new KeptFacts(join(tool, 'under-a-file'));
  expect(await kept.inspect(tool, {})).toEqual(await inspectFile(tool));
  await expect(kept.save()).resolves.toBeUndefined();
});

test('two runs at once leave one whole store', async () => {
  const { store, run, keep } = rig();
  await Promise.all([keep(), keep()]);
  expect(readdirSync(join(store, '..'))).toEqual(['files.bin']);
  expect(await run()).toHaveProperty('wasKept');
});

test('only what the last run used stays', async () => {
  const { run, keep } = rig({ tool: X86, other: ARM });
  await keep('tool');
  await keep('other');
  expect(await run('tool')).not.toHaveProperty('wasKept');
});

test('no script, no command of an image and no failure is stored, and only the owner may read the rest', async () => {
  const files = {
    tool: X86,
    'deploy.sh': '#!/bin/sh\nTOKEN=hunter2 deploy\n',
    'image.tar': image({ Cmd: ['/app', '--password=hunter2'] }, GLIBC_LAYER),
    cut: X86.subarray(0, 30),
  };
  const { folder, store } = rig(files);
  const kept = new KeptFacts(store);
  const all = await Promise.all(Object.keys(files).map((name) => kept.inspect(join(folder, name), {})));
  await kept.save();
  expect(JSON.stringify(all).match(/hunter2/g)).toHaveLength(2);
  expect([...deserialize(readFileSync(store).subarray(32)).keys()]).toEqual([expect.stringMatching(/tool$/)]);
  if (process.platform !== 'win32') expect(statSync(store).mode & 0o077).toBe(0);
});
