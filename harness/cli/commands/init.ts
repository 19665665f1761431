import { EXIT } from '../../basics/errors.js';
import { init as initialise, type InitOptions } from '../../commands/init/init.js';
import { renderTerminal } from '../../render/terminal.js';
import { exitCodeOf } from '../../report/exit-code.js';
import { shownPath } from '../../scenario/yaml/file.js';
import { withProgress } from '../progress.js';
import { runOptionsOf, type RunFlags } from '../run-options.js';
import { print, terminalOf } from '../streams.js';

export async function init(flags: InitOptions & RunFlags): Promise<number> {
  const { report, written, kept } = await withProgress((watchers) =>
    initialise(flags, { ...runOptionsOf(flags), ...watchers }),
  );
  if (report) await print(`${renderTerminal(report, terminalOf(process.stdout))}\n`);
  if (written.length === 0) {
    await print("Nothing was written, for lack of verdicts. Mend the above and try again; --out keeps Bazel's logs.\n");
    return EXIT.noVerdict;
  }
  const code = report ? exitCodeOf(report) : EXIT.ok;
  const lines = [
    ...kept.map((file) => `Kept ${shownPath(file, process.cwd())} as it was.`),
    ...written.map((file) => `Wrote ${shownPath(file, process.cwd())}.`),
    ...(code === EXIT.failed ? ['The cells that fail are not pinned, and will fail `run` until they are mended.'] : []),
  ];
  await print(`${lines.join('\n')}\n`);
  return code;
}
