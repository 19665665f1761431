import type { Depth } from '../../basics/depth.js';
import { EXIT } from '../../basics/errors.js';
import { gate as judge } from '../../commands/gate.js';
import { renderGate } from '../../render/gate.js';
import { print, terminalOf } from '../streams.js';

export async function gate(reports: string[], flags: { scenarios?: string[]; depth?: Depth }): Promise<number> {
  const result = await judge({ reports, scenarios: flags.scenarios ?? [], depth: flags.depth });
  await print(renderGate(result, terminalOf(process.stdout)));
  return result.passed ? EXIT.ok : EXIT.failed;
}
