import { EXIT } from '../basics/errors.js';

/** Under npm and npx one Ctrl-C arrives twice: from the terminal, and passed on by npm. */
const ECHO_MILLISECONDS = 500;
const PATIENCE_MILLISECONDS = 200;

const controller = new AbortController();
let cleansUp = false;
let interruptedAt: number | undefined;

export function handleSignals(): void {
  for (const name of ['SIGINT', 'SIGTERM', 'SIGHUP', 'SIGBREAK'] as const) process.on(name, interrupt);
}

/** From this call on, a first signal aborts the work and lets it clean up. Before it, there is nothing to wait for. */
export function interruptSignal(): AbortSignal {
  cleansUp = true;
  return controller.signal;
}

export function wasInterrupted(): boolean {
  return controller.signal.aborted;
}

function interrupt(): void {
  interruptedAt ??= performance.now();
  if (!cleansUp || performance.now() - interruptedAt > ECHO_MILLISECONDS) quit();
  controller.abort();
}

/** `process.exit` waits for file operations, and reading a pipe or a terminal may never end. A signal does not wait. */
function quit(deadline = performance.now() + PATIENCE_MILLISECONDS): void {
  if (!process.getActiveResourcesInfo().some((kind) => kind.startsWith('FSReq'))) process.exit(EXIT.interrupted);
  if (performance.now() < deadline) setTimeout(quit, 5, deadline);
  else process.removeAllListeners('SIGINT').kill(process.pid, 'SIGINT');
}
