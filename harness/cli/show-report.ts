import { join } from 'node:path';
import { renderTerminal } from '../render/terminal.js';
import type { Report } from '../report/model.js';
import { print, tell, terminalOf } from './streams.js';

export async function showReport(report: Report, out: string): Promise<void> {
  await print(renderTerminal(report, terminalOf(process.stdout)));
  tell(`Report: ${join(out, 'index.html')}`);
}
