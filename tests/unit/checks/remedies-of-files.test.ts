// Remedies that ask for another file. `inspect` judges it by the same rules as a cell does.
import { expect, test } from 'vitest';
import { tar, zip } from '../../support/archives.js';
import { binaryFor, elf } from '../../support/binaries.js';
import { linkedElf, linkedMachO } from '../../support/linked.js';
import { GLIBC_LAYER, image, inspected, library } from '../../support/loading-samples.js';
import { assumesScenario, expectRemedy } from '../../support/remedies.js';

const [LINUX, ARM, MAC] = ['ubuntu-x86_64', 'ubuntu-aarch64', 'macos-arm64'];
const lib = (platform, more = {}) => binaryFor(platform, { kind: 'library', ...more });

/** A file on each of some platforms. There is no scenario here, so no remedy may count on one. */
async function on(platforms, content, name = undefined) {
  const files = await Promise.all([platforms].flat().map((each) => inspected(content, each, name)));
  expect(files.flatMap(({ findings }) => findings).filter(assumesScenario)).toEqual([]);
  return files;
}

test('a file for the platform, and a package that is unpacked', async () => {
  expectRemedy('inspected-file-does-not-fit', await on(ARM, binaryFor(LINUX)), await on(ARM, binaryFor(ARM)));
  const cpio = `070701${'0'.repeat(104)}`;
  expectRemedy('file-not-opened', await on(LINUX, cpio), await on(LINUX, binaryFor(LINUX)));
});

test('a variant for each platform', async () => {
  const ANDROID = ['android-arm64', 'android-x86_64'];
  const arm = { 'lib/arm64-v8a/liba.so': lib(ARM) };
  const intel = { 'lib/x86_64/liba.so': lib(LINUX), 'lib/x86_64/libb.so': lib(LINUX) };
  const apk = (platforms, files) => on(platforms, zip(files), 'a.apk');
  expectRemedy(
    'apk-lacks-a-variant',
    await apk(ANDROID, { ...arm, ...intel }),
    await apk(ANDROID, { ...arm, ...intel, 'lib/arm64-v8a/libb.so': lib(ARM) }),
    await apk('android-x86_64', intel),
  );

  const linux = { 'lib/a-linux.jar': zip({ 'liba.so': lib(LINUX) }) };
  const war = (jars) => on([LINUX, MAC], zip(jars), 'a.war');
  expectRemedy(
    'foreign-jar-lacks-a-variant',
    await war(linux),
    await war({ ...linux, 'lib/a-osx.jar': zip({ 'liba.dylib': lib(MAC) }) }),
  );
  expectRemedy(
    'jar-lacks-a-variant',
    await on([LINUX, MAC], zip({ 'liba.so': lib(LINUX) }), 'a.jar'),
    await on([LINUX, MAC], zip({ 'liba.so': lib(LINUX), 'liba.dylib': lib(MAC) }), 'a.jar'),
  );
});

test('the tag that the files need, or the files that the tag promises', async () => {
  const wheel = (tag, glibc) =>
    on(LINUX, zip({ 'a.so': lib(LINUX, { glibc }) }), `a-1-cp312-cp312-manylinux_${tag}_x86_64.whl`);
  expectRemedy(
    'wheel-breaks-its-tag',
    await wheel('2_17', '2.29'),
    await wheel('2_29', '2.29'),
    await wheel('2_17', '2.17'),
  );
});

test('a program that is linked otherwise', async () => {
  const needing = (name) => linkedElf({ needed: [name], runpath: '$ORIGIN' });
  expectRemedy(
    'library-has-no-soname',
    await on(LINUX, tar({ app: needing('bazel-out/k8-opt/bin/liba.so'), 'liba.so': lib(LINUX) })),
    await on(LINUX, tar({ app: elf('x86_64') })),
    await on(LINUX, tar({ app: needing('liba.so'), 'liba.so': library('liba.so') })),
  );

  const app = linkedMachO({ needed: ['@rpath/liba.dylib'], rpath: '@loader_path/lib' });
  expectRemedy(
    'library-not-found',
    await on(MAC, tar({ app })),
    await on(MAC, tar({ app, 'lib/liba.dylib': linkedMachO({ soname: '@rpath/liba.dylib' }) })),
    await on(MAC, tar({ app: linkedMachO() })),
  );
});

test('a script that looks its interpreter up', async () => {
  const [before, after] = ['#!/usr/bin/bash\n', '#!/usr/bin/env bash\n'];
  expectRemedy('interpreter-is-elsewhere', await on([LINUX, MAC], before), await on([LINUX, MAC], after));
});

test('an image that has what it starts', async () => {
  const [still, app] = [elf('x86_64'), linkedElf({ needed: ['libc.so.6'] })];
  const starting = (path, ...layers) => on(LINUX, image({ Entrypoint: [path] }, ...layers));
  const layer = { 'bin/app': still };
  expectRemedy('entry-point-not-in-image', await starting('/app', layer), await starting('/bin/app', layer));
  expectRemedy(
    'not-in-image',
    await starting('/app', { app }),
    await starting('/app', GLIBC_LAYER, { app }),
    await starting('/app', { app }, GLIBC_LAYER),
    await starting('/app', { app: still }),
  );
  const script = (end) => starting('/app', { app: `#!/bin/sh${end}`, 'bin/sh': still });
  expectRemedy('script-has-crlf', await script('\r\n'), await script('\n'));
});
