import { EnvironmentError } from '../../basics/errors.js';
import type { Exit } from '../../model/run-outcome.js';

const DISK =
  /No space left on device|Disk quota exceeded|Read-only file system|Input\/output error|Too many open files|not enough space on the disk|\bENOSPC\b/i;
const MEMORY =
  /OutOfMemoryError|ran out of memory|Cannot allocate memory|Java heap space|unable to create native thread/;
/** How each program that a repository rule may use tells of an outage. */
const NETWORK = new RegExp(
  [
    // Bazel's own downloader, and any Java
    /Unknown ?host|Read timed out|SocketTimeout|SSLHandshake|PKIX path|Unable to tunnel|Premature EOF/,
    /Error accessing registry|Failed to fetch registry file|GET returned (5\d\d|40[1378]|429)/,
    // The system's own words, which wget, ssh, pip and Go pass on
    /Connect(ion)? (refused|reset|timed out)|Operation timed out|Network is unreachable|No route to host|name resolution/,
    /unable to resolve host|nodename nor servname|Name or service not known|no such host|i\/o timeout|handshake timeout/,
    // curl, and git and cargo through it
    /Could(n't| not) (resolve (host|proxy)|connect to server)|Failed to connect to|Empty reply from server|Recv failure/,
    /curl: \((5|6|7|18|28|35|52|55|56|60)\)|returned error: (5\d\d|40[1378]|429)|ERROR (5\d\d|429): /,
    /RPC failed|early EOF|hung up unexpectedly|gnutls_handshake|SSL certificate problem|CONNECT tunnel failed/,
    // Node
    /\b(ENOTFOUND|EAI_AGAIN|ECONNREFUSED|ECONNRESET|ETIMEDOUT|ENETUNREACH)\b/,
  ]
    .map(({ source }) => source)
    .join('|'),
  'i',
);
/** The server answered, so the URL or the hash in the workspace is wrong. */
const WRONG_DOWNLOAD = /Checksum was|GET returned 4(04|10)|\bE404\b/;

const MORE_MEMORY = 'Lower --jobs, or give Bazel more memory: `startup --host_jvm_args=-Xmx8g` in .bazelrc.';
export const FREE_SPACE = 'Free some space on that disk, or set TOOLCHAIN_MATRIX_CACHE to a folder on another.';

/** What to do about it, if this text of Bazel's reports a problem with the machine or its network. */
export function machineRemedy(text: string, { network = true } = {}): string | undefined {
  if (DISK.test(text)) return FREE_SPACE;
  if (MEMORY.test(text)) return MORE_MEMORY;
  if (!network) return undefined;
  if (/(accessing|fetch) registry/.test(text)) {
    return 'Check the network. A workspace that needs only the `platforms` module can run without it: `offline: true`, or `--offline`.';
  }
  const failedDownload = NETWORK.test(text) || (/Error downloading/.test(text) && !WRONG_DOWNLOAD.test(text));
  return failedDownload ? 'Check the network and any proxy, then run again.' : undefined;
}

/** Bazel hung or died. One cell may have caused that, so the others deserve a try of their own. */
export class BazelCrashError extends EnvironmentError {}

/** It costs its cells their verdict, like a fault of the machine, but it is the user's to correct. */
export class BadFlagError extends EnvironmentError {}

/** The codes with which Bazel says that the workspace or its command line is at fault, and not Bazel or the machine. */
const VERDICT_CODES = new Set([0, 1, 2, 3, 4, 7, 48]);
const BAD_FLAG =
  /Unrecognized option|Config value '.*' is not defined|Invalid options syntax|Unknown startup option|While parsing option|Expected value after|Illegal use of 'no' prefix/;

/** Throws unless the call came to an answer. */
export function assertAnswered({ code, signal }: Exit, complaint: string): void {
  if (code === 2 && BAD_FLAG.test(complaint)) {
    throw new BadFlagError(
      `Bazel refused a flag:\n${complaint}`,
      'Correct it in `build_flags`, --bazel-flag or .bazelrc. Flags differ between versions of Bazel.',
    );
  }
  if (code !== undefined && VERDICT_CODES.has(code)) return;
  const again = 'Run again. If it happens again, check whether memory ran out, and see the log.';
  if (code === 33 || MEMORY.test(complaint)) throw new BazelCrashError('Bazel ran out of memory.', MORE_MEMORY);
  if (hasDied(complaint)) throw new BazelCrashError("Bazel's server died or was killed.", again);
  const ending = code === undefined ? signal : `exit code ${code}`;
  throw new BazelCrashError(`Bazel ended with ${ending}:\n${complaint}`, machineRemedy(complaint) ?? again);
}

export function hasDied(complaint: string): boolean {
  return /Server terminated abruptly|Server crashed/.test(complaint);
}

export function assertRoom(errors: string[]): void {
  // The further lines are a rule's or an action's own words.
  const full = errors.find((error) => DISK.test(error.split('\n')[0]!));
  if (full) throw new BazelCrashError(`Bazel could not write:\n${full}`, FREE_SPACE);
}
