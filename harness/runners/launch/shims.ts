import { rename, writeFile } from 'node:fs/promises';
import { join, posix } from 'node:path';
import type { StagedProgram } from './launcher.js';

const quote = (word: string) => `'${word.replaceAll("'", `'\\''`)}'`;

/**
 * Puts a script in the place of every ELF program, which starts it under `emulator`, so that a launcher script can exec
 * it with no binfmt_misc. Programs for this machine's own cpu get one too: they would run here, and not on the target.
 */
export async function shimPrograms({ root, natives }: StagedProgram, emulator: string[]): Promise<void> {
  for (const { path, binary } of natives) {
    if (binary.format !== 'elf' || binary.kind !== 'executable' || /\.so(\.\d+)*$/.test(path)) continue;
    const shim = join(root, path);
    // In the same folder, since programs find their libraries and data from where they lie.
    const moved = join(root, posix.dirname(path), `.emulated-${posix.basename(path)}`);
    await rename(shim, moved);
    const script = `#!/bin/sh\nexec ${emulator.map(quote).join(' ')} -0 "$0" ${quote(moved)} "$@"\n`;
    await writeFile(shim, script, { mode: 0o755 });
  }
}
