import { readFileSync } from 'node:fs';
import { messageOf, UsageError } from '../../basics/errors.js';

/** Names an rc file that is read last, in containers too, and whose values never reach a log or a report. */
export const SECRET_RC_VARIABLE = 'TOOLCHAIN_MATRIX_SECRET_BAZELRC';

/** Its text; empty when there is none. */
export function secretRcText(): string {
  const file = process.env[SECRET_RC_VARIABLE];
  try {
    return file ? readFileSync(file, 'utf8') : '';
  } catch (cause) {
    throw new UsageError(`${SECRET_RC_VARIABLE} names no readable file: ${messageOf(cause)}`, 'Correct or unset it.');
  }
}

/** What may be a credential among the words of rc lines: each value, and the parts of it that a program might print. */
export function secretValues(words: string[]): string[] {
  const parts = words.flatMap((word, index) => {
    const value = word.startsWith('-') ? /=(.*)/s.exec(word)?.[1] : word;
    const flag = word.startsWith('-') ? word.split('=')[0]! : (words[index - 1] ?? '');
    // A choice such as `minimal` is no secret, and would be found in innocent text.
    if (value === undefined || flag === '--config' || /^[a-z]+$/.test(value)) return [];
    const inner = value.replace(/^[\w.-]+=/, '');
    const [, password = '', host = ''] = /:\/\/(?:[^/@:]*:([^/@]*)@)?([^/:]*)/.exec(inner) ?? [];
    return [value, inner, inner.split(' ').at(-1)!, password, host];
  });
  return [...new Set(parts)].filter((part) => part.length >= 6);
}
