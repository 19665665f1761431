import { execFileSync } from 'node:child_process';
import { existsSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, onTestFinished, vi } from 'vitest';
import which from 'which';
import { checkRun } from '../../harness/checks/run.js';
import { findingOf } from '../../harness/problems/finding.js';
import { runOutput } from '../../harness/outputs/run.js';
import { CATALOGUE } from '../../harness/platforms/catalogue.js';
import { temporaryFolder } from './folders.js';
import { needs } from './needs.js';

export const platformNamed = (name, changes = {}) => ({ ...CATALOGUE.find((row) => row.name === name), ...changes });

export function needsPrograms(context, ...names) {
  needs(context, process.platform === 'linux' && process.arch === 'x64', 'needs Linux on x86_64');
  for (const name of names)
    needs(context, name[0] === '/' ? existsSync(name) : which.sync(name, { nothrow: true }), `needs ${name}`);
}

export function setEnv(name, value) {
  vi.stubEnv(name, value);
  onTestFinished(() => void vi.unstubAllEnvs());
}

/** Makes this a machine that has only these programs. */
export function onlyOnPath(...names) {
  const folder = temporaryFolder();
  for (const name of names) symlinkSync(which.sync(name), join(folder, name));
  setEnv('PATH', folder);
  return folder;
}

/** Points the product at a socket where nothing listens. */
export function withNoEngine() {
  const folder = temporaryFolder();
  setEnv(
    'DOCKER_HOST',
    process.platform === 'win32' ? 'npipe:////./pipe/toolchain-matrix-none' : `unix://${folder}/none.sock`,
  );
  setEnv('DOCKER_CONFIG', folder);
}

const TARGETS = {
  x86_64: ['--target=x86_64-linux-gnu'],
  aarch64: ['--target=aarch64-linux-gnu'],
  'armv8.0': ['--target=aarch64-linux-gnu', '-mno-outline-atomics'],
  'armv8.1': ['--target=aarch64-linux-gnu', '-march=armv8.1-a'],
  armv7: ['--target=armv7a-linux-gnueabihf', '-marm'],
  armv6: ['--target=armv6-linux-gnueabihf', '-marm'],
  none: ['--target=aarch64-none-elf'],
  windows: ['--target=x86_64-windows-msvc'],
};

/** Compiles freestanding C, and gives the path of the result. */
export function compile(target, source, flags = [], name = 'program') {
  const folder = temporaryFolder({ 'main.c': source });
  const common = [
    '-O1',
    '-nostdlib',
    '-ffreestanding',
    '-fno-stack-protector',
    '-fuse-ld=lld',
    '-w',
    '-Wno-implicit-function-declaration',
  ];
  execFileSync('clang', [...TARGETS[target], ...common, 'main.c', ...flags, '-o', name], {
    cwd: folder,
    stdio: 'pipe',
  });
  return join(folder, name);
}

const SYSTEM_CALLS = `
#if __x86_64__
#define CALL(x, a64, arm, a, b, c) __asm__ volatile("syscall" :: "a"(x), "D"(a), "S"(b), "d"(c) : "rcx", "r11", "memory")
#elif __aarch64__
#define CALL(x, a64, arm, a, b, c) __asm__ volatile("mov x0,%0; mov x1,%1; mov x2,%2; mov x8,#" #a64 "; svc 0" \\
  :: "r"((long)(a)), "r"((long)(b)), "r"((long)(c)) : "x0", "x1", "x2", "x8", "memory")
#else
#define CALL(x, a64, arm, a, b, c) __asm__ volatile("mov r0,%0; mov r1,%1; mov r2,%2; mov r7,#" #arm "; svc 0" \\
  :: "r"(a), "r"(b), "r"(c) : "r0", "r1", "r2", "r7", "memory")
#endif`;

/** A static Linux program that runs the C statements `first`, and then prints "hello". */
export function staticProgram(target, first = '') {
  const body = `${first}; CALL(1, 64, 4, 1, "hello\\n", 6); CALL(60, 93, 1, 0, 0, 0);`;
  return compile(target, `${SYSTEM_CALLS}\nvoid _start(void) { ${body} }`, ['-static']);
}

export const LIBCS = {
  x86_64: ['/lib/x86_64-linux-gnu/libc.so.6', '/lib64/ld-linux-x86-64.so.2'],
  aarch64: ['/usr/aarch64-linux-gnu/lib/libc.so.6', '/lib/ld-linux-aarch64.so.1'],
  armv7: ['/usr/arm-linux-gnueabihf/lib/libc.so.6', '/lib/ld-linux-armhf.so.3'],
  armv6: ['/usr/arm-linux-gnueabihf/lib/libc.so.6', '/lib/ld-linux-armhf.so.3'],
};

/** A dynamically linked Linux program that prints "hello". */
export function dynamicProgram(target, { libc = LIBCS[target][0], loader = LIBCS[target][1], flags = [] } = {}) {
  const aligned = target === 'x86_64' ? '__attribute__((force_align_arg_pointer))' : '';
  const source = `${aligned} void _start(void) { puts("hello"); exit(0); }`;
  return compile(target, source, [libc, `-Wl,--dynamic-linker=${loader}`, ...flags]);
}

/** A library to link against, which defines `puts` and `exit` at the symbol version `version`, if one is given. */
export function library(target, soname, version?) {
  const flags = ['-shared', '-fPIC', `-Wl,-soname,${soname}`];
  if (version) flags.push(`-Wl,--version-script=${join(temporaryFolder({ map: `${version} { *; };` }), 'map')}`);
  return compile(target, version ? 'void puts() {} void exit() {}' : 'void unused() {}', flags, soname);
}

/** A Windows program whose entry point holds `body`. `imports` maps each DLL to its functions. */
export function windowsProgram(body, imports = {}) {
  const folder = temporaryFolder();
  const all = {
    kernel32: ['GetStdHandle', 'WriteFile', 'ExitProcess', 'GetCommandLineA', 'lstrlenA', 'Sleep'],
    ...imports,
  };
  const libraries = Object.entries(all).map(([dll, names]) => {
    writeFileSync(join(folder, `${dll}.def`), `LIBRARY ${dll}.dll\nEXPORTS\n${names.join('\n')}\n`);
    execFileSync('lld-link', [`/def:${dll}.def`, `/out:${dll}.lib`, '/machine:x64'], { cwd: folder });
    return join(folder, `${dll}.lib`);
  });
  const source = `void *GetStdHandle(int); char *GetCommandLineA(void);
    static void say(char *text) { int count; WriteFile(GetStdHandle(-11), text, lstrlenA(text), &count, 0L); }
    void start(void) { ${body}; ExitProcess(0); }`;
  return compile('windows', source, [...libraries, '-Wl,/entry:start,/subsystem:console'], 'program.exe');
}

export function script(text) {
  return join(temporaryFolder({ script: text }), 'script');
}

/** The output `//app:server`, with `runfiles` ({ path in the main repository: source }). */
export function outputOf(source, runfiles = {}, executable = 'server') {
  const workingFolder = `${executable}.runfiles/_main`;
  const files = Object.entries(runfiles).map(([path, source]) => ({ path: `${workingFolder}/${path}`, source }));
  return { label: '//app:server', executable, workingFolder, files: [{ path: executable, source }, ...files] };
}

export const expectation = (fields = {}) => ({ args: [], exitCode: 0, place: { file: 's.yaml', line: 9 }, ...fields });

/** Runs an output, or one file, on a platform, and judges it. By default it must print "hello". */
export async function run(program, target, fields = {}, options = {}) {
  const output = typeof program === 'string' ? outputOf(program) : program;
  const platform = typeof target === 'string' ? platformNamed(target) : target;
  const expected = expectation({ stdout: 'hello', ...fields });
  const result = await runOutput(output, platform, expected, { runner: 'host', ...options });
  if ('remedy' in result) return { ran: false, ...result };
  const findings = checkRun({ label: output.label, expected, result }, platform.name).map(findingOf);
  return { ran: true, findings, ranOn: result.ranOn };
}

/** What a run gives that ended badly with a sign that this machine is the cause. */
export const inDoubt = (clue, remedy = '') => ({
  findings: [
    { code: 'machine-in-doubt', message: expect.stringContaining(clue), remedy: expect.stringContaining(remedy) },
  ],
});

export const PASSED = { ran: true, findings: [] };

/** The message of the one error that a run must have given. */
export function errorOf(result) {
  if (result.findings?.length !== 1 || result.findings[0].severity !== 'error') {
    throw new Error(`Expected one error, and got ${JSON.stringify(result)}`);
  }
  return result.findings[0].message;
}
