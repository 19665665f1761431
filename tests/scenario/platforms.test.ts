import { expect, test } from 'vitest';
import { CATALOGUE } from '../../harness/platforms/catalogue.js';
import { parseScenario } from '../../harness/scenario/parse.js';
import { cellsOf, MATRIX, mistakesOf } from '../support/scenarios.js';

const mine = (platforms) => cellsOf(`matrix: { exec: MINE, target: mine }\nplatforms: { ${platforms} }`)[0].exec;
const ubuntu = CATALOGUE.find(({ name }) => name === 'ubuntu-x86_64');
const bare = { name: 'mine', constraints: [], vars: {} };

test.each([
  ['{ os: OSX, cpu: arm64 }', { ...bare, os: 'macos', cpu: 'aarch64' }],
  ['{ os: linux, cpu: x64, glibc: 2.30 }', { ...bare, os: 'linux', cpu: 'x86_64', libc: 'glibc', glibc: '2.30' }],
  ['{ os: plan9, cpu: z80, label: //:p }', { ...bare, os: 'plan9', cpu: 'z80', label: '//:p' }],
  ['{ extends: ubuntu-amd64, glibc: 2.17, image: old }', { ...ubuntu, name: 'mine', glibc: '2.17', image: 'old' }],
  ['{ extends: ubuntu-amd64, libc: musl }', { ...bare, os: 'linux', cpu: 'x86_64', libc: 'musl' }],
  ['{ extends: ubuntu-amd64, os: freebsd, runs_on: bsd }', { ...bare, os: 'freebsd', cpu: 'x86_64', runsOn: 'bsd' }],
  ['{ extends: ubuntu-amd64, cpu: riscv64 }', { ...bare, os: 'linux', cpu: 'riscv64', libc: 'glibc', glibc: '2.39' }],
])('mine: %s', (written, expected) => {
  expect(mine(`mine: ${written}`)).toStrictEqual(expected);
});

test('a chain takes in refinements, in any order, and leaves the catalogue alone', () => {
  const platform = mine(`mine: { extends: middle, vars: { b: 2 }, constraints: //:y },
    middle: { extends: ubuntu-x86_64 }, Ubuntu-X64: { vars: { a: 1, b: 1 }, constraints: //:x }`);
  expect(platform).toEqual({ ...ubuntu, name: 'mine', vars: { a: '1', b: '2' }, constraints: ['//:x', '//:y'] });
  expect(ubuntu).toMatchObject({ vars: {}, constraints: [] });
});

test('a scenario knows platforms that its matrix does not use', () => {
  const { platforms } = parseScenario(`${MATRIX}platforms: { spare: { extends: rpi-armv6 } }`, 's.yaml');
  expect(platforms.map(({ name }) => name).sort()).toEqual([...CATALOGUE.map(({ name }) => name), 'spare'].sort());
});

test.each([
  ['a: { extends: b }, b: { extends: a }', /a → b → a/],
  ['a: { extends: a }', /a → a/],
  ['a: { extends: rpi-arm7 }', /Did you mean "rpi-armv7"/],
  ['ubunto-x86_64: { vars: { a: b } }', /Did you mean "ubuntu-x86_64"/],
  ['a: { os: linux }', /both "os" and "cpu"/],
  ['a: { os: linus, cpu: x64 }', /Did you mean "linux"/],
  ['a/b: { extends: rpi-armv7 }', /cannot name a platform/],
  ['macos-arm64: {}, macos-aarch64: {}', /one platform/],
  ['alpine-x86_64: { libc: musl, glibc: 2.1 }', /no glibc/],
  ['rpi-armv7: { label: //:p, constraints: //:c }', /no effect/],
  ['rpi-armv7: { vars: { os: a } }', /another name/],
])('a mistake: %s', (written, expected) => {
  expect(mistakesOf(`${MATRIX}platforms: { ${written} }`)).toEqual([expect.stringMatching(expected)]);
});
