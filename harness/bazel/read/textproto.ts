import { fromByteString } from '../unstable/encoding.js';

/** A protobuf message. Text does not tell which fields repeat, so each is a list. */
export type Message = Record<string, (string | number | Message)[] | undefined>;

const ESCAPES: Record<string, string> = { a: '\x07', b: '\b', f: '\f', n: '\n', r: '\r', t: '\t', v: '\v' };

/** Reads protobuf's text format as Bazel prints it, a field a line, and gives each top-level message. */
export function textprotoReader(
  onMessage: (field: string, message: Message) => void,
  decode: (text: string) => string,
): (line: string) => void {
  const open: { field: string; message: Message }[] = [];
  const add = (field: string, value: string | number | Message): void => {
    const { message } = open[open.length - 1]!;
    if (!message[field]?.push(value)) message[field] = [value];
  };
  return (padded) => {
    const line = padded.trimStart();
    const colon = line.indexOf(': ');
    if (colon > 0) {
      if (open.length > 0) add(line.slice(0, colon), scalar(line.slice(colon + 2), decode));
    } else if (line.endsWith(' {')) open.push({ field: line.slice(0, -2), message: {} });
    else if (line === '}' && open.length > 0) {
      const { field, message } = open.pop()!;
      if (open.length > 0) add(field, message);
      else onMessage(field, message);
    }
  };
}

function scalar(text: string, decode: (text: string) => string): string | number {
  if (text[0] !== '"') return /^\d/.test(text) ? Number(text) : text;
  // All but ASCII is escaped. A slice would keep the whole piece of output alive.
  if (!text.includes('\\')) return JSON.parse(text) as string;
  const bytes = text.slice(1, -1).replace(/\\([0-7]{1,3}|.)/g, (_, escaped: string) => {
    return /^[0-7]/.test(escaped) ? String.fromCharCode(parseInt(escaped, 8)) : (ESCAPES[escaped] ?? escaped);
  });
  return decode(fromByteString(bytes));
}

export function all<T extends string | number | Message>(message: Message, field: string): T[] {
  return (message[field] ?? []) as T[];
}

export function one<T extends string | number | Message>(message: Message, field: string): T | undefined {
  return message[field]?.[0] as T | undefined;
}
