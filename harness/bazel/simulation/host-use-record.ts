import { readFile, rm, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import type { HostUses } from '../../model/host-use.js';

/** Bazel logs a repository rule only when it runs, so what the repositories of an output base did is kept beside it. */
export class HostUseRecord {
  /** Every call's log has been read. */
  isWhole = true;

  private constructor(
    private readonly file: string,
    readonly uses: HostUses,
    /** No earlier run left one, so the output base must not keep repositories of its own. */
    readonly isNew: boolean,
  ) {}

  /** The file is gone until `save`, so that a run which is killed leaves nothing incomplete. */
  static async take(folder: string): Promise<HostUseRecord> {
    const file = join(folder, 'host-use.json');
    const uses = await readFile(file, 'utf8')
      .then((text) => JSON.parse(text) as HostUses)
      .catch(() => undefined);
    await rm(file, { force: true });
    return new HostUseRecord(file, uses ?? {}, uses === undefined);
  }

  /** Whether another kind of host could have got other repositories. */
  get needsSimulation(): boolean {
    return Object.values(this.uses).some((use) => use?.readsPlatform);
  }

  async save(): Promise<void> {
    if (this.isWhole) await writeFile(this.file, JSON.stringify(this.uses)).catch(() => {});
  }
}
