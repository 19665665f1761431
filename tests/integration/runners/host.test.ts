import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { afterEach, expect, test, vi } from 'vitest';
import { EnvironmentError } from '../../../harness/basics/errors.js';
import { hostRunner } from '../../../harness/runners/host.js';
import { temporaryFolder } from '../../support/folders.js';

const node = (script, rest = {}) => hostRunner().exec({ program: process.execPath, args: ['-e', script], ...rest });

afterEach(() => vi.unstubAllEnvs());

test('gives the exit code and both streams, with arguments, folder and environment as given', async () => {
  const cwd = temporaryFolder();
  let stdout = '';
  let stderr = '';
  const script = `console.log(JSON.stringify([process.argv[1], process.cwd(), process.env.ADDED]));
    process.stderr.write('stdin:' + fs.readFileSync(0)); process.exitCode = 7`;
  const exit = await node('', {
    args: ['-e', script, 'a "b" $HOME; *'],
    cwd,
    env: { ADDED: 'é' },
    onStdout: (text) => (stdout += text),
    onStderr: (text) => (stderr += text),
  });
  expect(exit).toEqual({ code: 7 });
  expect(JSON.parse(stdout)).toEqual(['a "b" $HOME; *', cwd, 'é']);
  expect(stderr).toBe('stdin:');
});

test('never splits a character between two pieces of output', async () => {
  let stdout = '';
  await node(`process.stdout.write('€'.repeat(500000))`, { onStdout: (text) => (stdout += text) });
  expect(stdout === '€'.repeat(500000)).toBe(true);
});

test.skipIf(process.platform === 'win32')('names the signal that ended a program', async () => {
  expect(await node(`process.kill(process.pid, 'SIGKILL')`)).toEqual({ signal: 'SIGKILL' });
});

test('a program or a folder that is missing is the fault of the environment', async () => {
  const missing = join(temporaryFolder(), 'missing');
  await expect(hostRunner().exec({ program: missing, args: [] })).rejects.toThrow(EnvironmentError);
  await expect(node('', { cwd: missing })).rejects.toThrow(`there is no folder ${missing}`);
});

test('an abort ends a program and its child although both ignore SIGTERM', async () => {
  const stubborn = `process.on('SIGTERM', () => {}); setInterval(() => {}, 1000);`;
  const child = JSON.stringify(`${stubborn} console.log(String(process.pid))`);
  const controller = new AbortController();
  let pid;
  const finished = node(`${stubborn} child_process.spawn(process.execPath, ['-e', ${child}], { stdio: 'inherit' })`, {
    signal: controller.signal,
    onStdout: (text) => {
      pid = Number(text);
      controller.abort(new Error('enough'));
    },
  });
  await expect(finished).rejects.toThrow('enough');
  await expect.poll(() => isAlive(pid), { timeout: 30_000 }).toBe(false);
});

test('starts nothing once aborted', async () => {
  const cwd = temporaryFolder();
  await expect(node(`fs.writeFileSync('ran', '')`, { cwd, signal: AbortSignal.abort('late') })).rejects.toBe('late');
  expect(existsSync(join(cwd, 'ran'))).toBe(false);
});

test('does not wait for a daemon that holds the pipes, and leaves it alone', async () => {
  let pid;
  const script = `const daemon = child_process.spawn(process.execPath, ['-e', 'setTimeout(() => {}, 900000)'],
    { stdio: 'inherit', detached: true }); daemon.unref(); console.log(String(daemon.pid))`;
  expect(await node(script, { onStdout: (text) => (pid = Number(text)) })).toEqual({ code: 0 });
  expect(isAlive(pid)).toBe(true);
  process.kill(pid);
});

test('a listener that throws stops the program and fails the command', async () => {
  const onStdout = () => {
    throw new Error('disk full');
  };
  await expect(node(`setInterval(() => console.log('x'), 10)`, { onStdout })).rejects.toThrow('disk full');
});

test('makes its folders in the cache, and says so when it cannot', async () => {
  const cache = temporaryFolder({ file: '' });
  vi.stubEnv('TOOLCHAIN_MATRIX_CACHE', cache);
  expect(await hostRunner().folder('a/b')).toBe(join(cache, 'a', 'b'));
  expect(existsSync(join(cache, 'a', 'b'))).toBe(true);
  await expect(hostRunner().folder('file/b')).rejects.toThrow(EnvironmentError);
});

function isAlive(pid) {
  try {
    return process.kill(pid, 0);
  } catch {
    return false;
  }
}
