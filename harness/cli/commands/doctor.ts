import { EXIT } from '../../basics/errors.js';
import { diagnose } from '../../commands/doctor/doctor.js';
import { renderDiagnosis } from '../../commands/doctor/result.js';
import { withProgress } from '../progress.js';
import { print, terminalOf } from '../streams.js';

export async function doctor(): Promise<number> {
  const diagnosis = await withProgress(({ signal }) => diagnose(signal));
  await print(renderDiagnosis(diagnosis, terminalOf(process.stdout)));
  return EXIT.ok;
}
