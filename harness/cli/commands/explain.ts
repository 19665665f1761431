import { EXIT } from '../../basics/errors.js';
import { explainCell, type CellQuestion } from '../../commands/explain.js';
import { renderExplanation } from '../../render/explanation.js';
import { oneLine } from '../../render/text.js';
import { withProgress } from '../progress.js';
import { runOptionsOf, type RunFlags } from '../run-options.js';
import { print, tell, terminalOf } from '../streams.js';

export async function explain(flags: CellQuestion & RunFlags & { format: 'text' | 'json' }): Promise<number> {
  const cell = await withProgress((watchers) => explainCell(flags, { ...runOptionsOf(flags), ...watchers }));
  const json = flags.format === 'json';
  await print(json ? `${JSON.stringify(cell, null, 2)}\n` : renderExplanation(cell, terminalOf(process.stdout)));
  if (cell.status === 'error') tell(`To keep Bazel's log, use \`run\` or \`audit\` with --only "${oneLine(cell.id)}".`);
  // A failing cell is what people ask about, so only the lack of an answer is a failure here.
  return cell.status === 'error' || cell.depth === null ? EXIT.noVerdict : EXIT.ok;
}
