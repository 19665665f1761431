const HIDDEN = '***';
const SECRET =
  '(?:token(?!iz)|secret|passw(?:or)?d|passphrase|credential|api[_-]?key|access[_-]?key|private[_-]?key|auth(?!or(?!iz)))';
const SECRET_NAME = new RegExp(`${SECRET}|(^|_)(key|pat|pass)($|_)`, 'i');
/** These hold the place of a credential, or a switch. */
const HARMLESS_NAME = /(sock|file|path|dir|helper|url)$/i;
/** A shorter value would be found in innocent text too. */
const SHORTEST = 6;

/** Each keeps its first group, and hides the rest of its match. */
const PATTERNS = [
  /(\b[a-z][a-z\d+.-]{0,15}:\/\/)[^\s/@'"]+(?=@)/gi,
  new RegExp(`([?&][\\w.-]{0,40}(?:${SECRET}|sig|signature|key)[\\w.-]{0,40}=)[^\\s&'"\\],]+`, 'gi'),
  /(--[\w-]{0,40}header[= ][\w-]+=)(?:(?:Bearer|Basic|token) )?[^\s'"]+/gi,
  /(\b(?:Bearer|Authorization[:=] ?(?:Basic|token)) )[\w.~+/=-]{6,}/g,
  new RegExp(
    `((?:^|[\\s=:'"])(?:--)?[\\w.-]{0,60}${SECRET}[\\w.-]{0,60}(?<!helper|file|path|dir)=)[^\\s'",]{${SHORTEST},}`,
    'gi',
  ),
];

/**
 * Gives a function that takes credentials out of text: those in URLs and flags, by their shape, and the values of
 * `flags` and of environment variables whose names say that they are secret, and the `known` ones, wherever they turn up.
 */
export function redactor(
  flags: string[],
  env: Record<string, string | undefined>,
  known: string[] = [],
): (text: string) => string {
  const values = new Set(known);
  const named = (name: string): boolean => SECRET_NAME.test(name) && !HARMLESS_NAME.test(name);
  for (const [name, value = ''] of Object.entries(env)) {
    if (named(name) && !/^(true|false|\d+)$/i.test(value)) values.add(value);
    values.add(/:\/\/[^\s/@:]*:([^\s/@]+)@/.exec(value)?.[1] ?? '');
  }
  for (const flag of flags) {
    const [, name = '', value = ''] =
      /^--[\w-]*(?:env|define)=([^=]+)=(.*)$/s.exec(flag) ?? /^--([^=]+)=(.*)$/s.exec(flag) ?? [];
    if (named(name.slice(name.lastIndexOf(':') + 1))) values.add(value);
    for (const pattern of PATTERNS) {
      for (const [whole, kept = ''] of flag.matchAll(pattern))
        values.add(whole.slice(kept.length).replace(/^.*[: ]/, ''));
    }
  }
  const secrets = [...values].filter((value) => value.length >= SHORTEST).sort((a, b) => b.length - a.length);
  return (text) => {
    const plain = secrets.reduce((rest, secret) => rest.replaceAll(secret, HIDDEN), text);
    return /[=@]|Bearer |Authorization/.test(plain)
      ? PATTERNS.reduce((rest, pattern) => rest.replace(pattern, `$1${HIDDEN}`), plain)
      : plain;
  };
}
