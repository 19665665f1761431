import { EXIT } from '../../basics/errors.js';
import { clean as cleanMachine } from '../../commands/clean/clean.js';
import { renderCleaning } from '../../commands/clean/result.js';
import { print } from '../streams.js';

export async function clean(): Promise<number> {
  const cleaning = await cleanMachine();
  await print(renderCleaning(cleaning));
  return cleaning.failures.length > 0 ? EXIT.noVerdict : EXIT.ok;
}
