import { spawnSync } from 'node:child_process';

/** The seconds that a program takes. It must succeed. */
export function timed(program: string, args: string[], cwd: string, env: object = {}): number {
  const start = performance.now();
  const { status, stderr } = spawnSync(program, args, {
    cwd,
    env: { ...process.env, ...env },
    stdio: ['ignore', 'ignore', 'pipe'],
  });
  if (status !== 0) throw new Error(`${program} ${args.join(' ')} gave ${status}:\n${stderr}`);
  return (performance.now() - start) / 1000;
}

export function medianOf(samples: number[]): number {
  return samples.toSorted((a, b) => a - b)[samples.length >> 1]!;
}
