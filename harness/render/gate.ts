import type { GateResult } from '../report/gate.js';
import { joinBlocks, screenOf, type TerminalOptions } from './screen.js';
import { count, oneLine, shorten } from './text.js';

/** All that was waived, every reason to refuse, and the answer. One line each, so that they can be searched. */
export function renderGate(result: GateResult, options: TerminalOptions): string {
  const { paint } = screenOf(options);
  const line = (text: string): string => shorten(oneLine(text), 1000);
  return joinBlocks([
    result.waived.map((text) => `${paint.yellow('waived')} ${line(text)}`),
    result.refusals.map((text) => `${paint.red('✗')} ${line(text)}`),
    [paint.bold[result.passed ? 'green' : 'red'](gateAnswer(result))],
  ]);
}

export function gateAnswer({ passed, refusals, waived }: GateResult): string {
  if (!passed) return `The gate refuses this commit, for ${count(refusals.length, 'reason')}.`;
  return `The gate passed: this commit may be released${waived.length > 0 ? `, with ${count(waived.length, 'waiver')}` : ''}.`;
}
