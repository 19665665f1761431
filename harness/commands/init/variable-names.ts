const OS = /linux|darwin|mac|osx|win|apple|android|ios|bsd|wasi|none|musl/i;
const CPU = /x86|x64|amd64|aarch|arm|i[36]86|riscv|ppc|s390|wasm|k8/i;
const TRIPLE = /^\w+-\w+-\w+(-\w+)?$/;
const FILLER = new Set(['rules', 'bazel', 'tools', 'toolchain', 'toolchains', 'type', 'private', 'aspect', 'bzl']);

/** Names for a variable whose `texts` are in the labels of `type`, the best first: `go_platform`, `rust_triple`. */
export function* variableNames(type: string, texts: string[]): Generator<string> {
  const words = wordsOf(type);
  const spelt = whatIsSpelt(texts);
  for (let length = 1; length <= words.length; length++) yield [...words.slice(0, length), spelt].join('_');
  const longest = [...(words.length > 0 ? words : ['toolchain']), spelt].join('_');
  for (let name = longest; ; name = `other_${name}`) yield name;
}

/** The words that tell a type apart. The first is its ruleset's. */
export function wordsOf(type: string): string[] {
  return [...new Set(type.toLowerCase().match(/[a-z][a-z\d]*/g))].filter((word) => !FILLER.has(word));
}

/** `undefined` for texts that spell no platform. A variable for those would only hide the labels. */
export function whatIsSpelt(all: string[]): string | undefined {
  const texts = all.filter(Boolean);
  const [hasOs, hasCpu] = [OS, CPU].map((pattern) => texts.some((text) => pattern.test(text)));
  if (texts.every((text) => TRIPLE.test(text) && CPU.test(text.split('-')[0]!))) return 'triple';
  if (texts.some((text) => /\/\/|\*/.test(text))) return undefined;
  return hasOs && hasCpu ? 'platform' : hasOs ? 'os' : hasCpu ? 'cpu' : undefined;
}
