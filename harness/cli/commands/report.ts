import { EXIT } from '../../basics/errors.js';
import { mergeInto } from '../../commands/merge.js';
import { withProgress } from '../progress.js';
import { showReport } from '../show-report.js';

export async function report(paths: string[], { out }: { out: string }): Promise<number> {
  await showReport(await withProgress(() => mergeInto(paths, out)), out);
  return EXIT.ok;
}
