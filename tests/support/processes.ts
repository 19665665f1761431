import { execaSync } from 'execa';

/** The command lines of this machine's processes that contain `text`. Throws if they cannot be listed. */
export function processesWith(text: string): string[] {
  const { stdout } =
    process.platform === 'win32'
      ? execaSync('powershell', ['-NoProfile', '-Command', '(Get-CimInstance Win32_Process).CommandLine'])
      : execaSync('ps', ['-A', '-ww', '-o', 'args=']);
  // Bazel spells Windows paths in lower case, with forward slashes.
  const plain = (line: string) => line.toLowerCase().replaceAll('\\', '/');
  return stdout.split('\n').filter((line) => plain(line).includes(plain(text)));
}
