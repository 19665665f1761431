import { execFileSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { beforeEach, expect, test } from 'vitest';
import { isForPi3 } from '../../../../harness/outputs/launch/qemu-system.js';
import { temporaryFolder } from '../../../support/folders.js';
import {
  compile,
  errorOf,
  needsPrograms,
  onlyOnPath,
  PASSED,
  run,
  script,
  staticProgram,
} from '../../../support/programs.js';
import { expectRemedy } from '../../../support/remedies.js';

const BOARD = 'rpi4-baremetal';
const [PI3_UART, PI3_MINI_UART, PI4_UART] = ['0x3F201000', '0x3F215040', '0xFE201000'];
beforeEach((context) => needsPrograms(context, 'clang', 'ld.lld', 'qemu-system-aarch64'));

function kernel(uart, text, { format = 'binary' } = {}) {
  const source = `__attribute__((section(".boot"))) void _start(void) {
    long core; __asm__ volatile("mrs %0, mpidr_el1" : "=r"(core));
    if (!(core & 3)) { for (char *c = "${text}"; *c; c++) *(volatile int *)${uart} = *c; }
    for (;;) __asm__ volatile("wfi");
  }`;
  const layout = join(
    temporaryFolder({ ld: 'SECTIONS { . = 0x80000; .text : { *(.boot) *(.text*) *(.rodata*) } }' }),
    'ld',
  );
  return compile('none', source, [`-Wl,-T,${layout}`, `-Wl,--oformat=${format}`]);
}

test.for([
  ['a raw image', PI3_UART, 'binary'],
  ['an ELF file', PI3_UART, 'elf'],
  ['an image that uses the mini UART', PI3_MINI_UART, 'binary'],
])('%s for the Pi 3 boots, and is stopped once it has printed', async ([, uart, format]) => {
  expect(await run(kernel(uart, 'hello\\r\\n', { format }), BOARD)).toMatchObject({
    ...PASSED,
    ranOn: { cpu: 'aarch64', emulator: 'qemu-system-aarch64 -M raspi3b' },
  });
});

test('an image for the Pi 4 boots where QEMU has one, and is never blamed where it has none', async () => {
  const hasPi4 = execFileSync('qemu-system-aarch64', ['-M', 'help']).includes('raspi4b');
  expect(await run(kernel(PI4_UART, 'hello'), BOARD)).toMatchObject(
    hasPi4
      ? { ...PASSED, ranOn: { emulator: 'qemu-system-aarch64 -M raspi4b' } }
      : { ran: false, reason: expect.stringContaining('at 0xFE201000'), remedy: expect.stringContaining('QEMU 9.0') },
  );
});

test("an image's code tells which board it is for", () => {
  const boards = [PI3_UART, PI3_MINI_UART, PI4_UART].map((uart) => isForPi3(readFileSync(kernel(uart, 'hello'))));
  expect(boards).toEqual([true, true, false]);
});

test('output that only starts as expected fails at the time limit', async () => {
  const message = errorOf(await run(kernel(PI3_UART, 'hello\\npanic'), BOARD, { timeoutSeconds: 3 }));
  expect(message).toContain('limit of 3 s');
  expect(message).toContain('stdout: "hello\\npanic"');
});

test('a board needs a `run` of its own, with no arguments', async () => {
  const image = kernel(PI3_UART, 'hello');
  expectRemedy('no-operating-system', await run(image, BOARD, { args: ['--version'] }), await run(image, BOARD));
});

test('a Linux program or a script does not boot', async () => {
  expect(errorOf(await run(staticProgram('x86_64'), BOARD))).toContain('cannot start');
  expect(errorOf(await run(script('#!/bin/sh\necho hello'), BOARD))).toContain('the board has no shell');
});

test('with no QEMU the image is not judged', async () => {
  const image = kernel(PI3_UART, 'hello');
  onlyOnPath();
  expect(await run(image, BOARD)).toMatchObject({ ran: false, remedy: expect.stringMatching(/install.* qemu/i) });
});
