import { readdir, readFile } from 'node:fs/promises';

/**
 * Ends what tests started and moved out of their process group, such as a daemon. Each is known by a `TEST_SRCDIR` under
 * `folder`, which only our own tests were given. Only Linux shows that.
 */
export async function endStrays(folder: string): Promise<void> {
  if (process.platform !== 'linux') return;
  for (const pid of (await readdir('/proc').catch(() => [])).filter((name) => /^\d+$/.test(name))) {
    const environment = await readFile(`/proc/${pid}/environ`, 'utf8').catch(() => '');
    if (!`\0${environment}`.includes(`\0TEST_SRCDIR=${folder}/`)) continue;
    try {
      process.kill(Number(pid), 'SIGKILL');
    } catch {
      // It has ended by itself.
    }
  }
}
