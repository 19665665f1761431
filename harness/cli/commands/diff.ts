import { diff as compare, type DiffOptions } from '../../commands/diff/diff.js';
import { renderDiff, renderDiffMarkdown } from '../../render/diff/diff.js';
import { diffExitCode } from '../../report/changes/compare.js';
import { withProgress } from '../progress.js';
import { runOptionsOf, type RunFlags } from '../run-options.js';
import { print, terminalOf } from '../streams.js';

export async function diff(flags: DiffOptions & RunFlags & { format: 'text' | 'markdown' | 'json' }): Promise<number> {
  // Here --strict is about changes, and not about warnings.
  const result = await withProgress((watchers) =>
    compare(flags, { ...runOptionsOf(flags), strict: false, ...watchers }),
  );
  if (flags.format === 'json') await print(`${JSON.stringify(result, null, 2)}\n`);
  else
    await print(flags.format === 'text' ? renderDiff(result, terminalOf(process.stdout)) : renderDiffMarkdown(result));
  return diffExitCode(result, flags.strict);
}
