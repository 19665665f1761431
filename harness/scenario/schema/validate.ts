import type { core } from 'zod/mini';
import { closest, suggest } from '../../basics/suggest.js';
import type { Form } from './forms.js';
import { scenarioSchema, TOP_LEVEL_KEYS, type RawScenario } from './schema.js';
import { plainData, type Path, type Source, type SourceNode } from '../yaml/source.js';

type Issue = core.$ZodIssue;

/**
 * Checks the file's shape. What is wrong is reported and then corrected or set aside, until the rest fits the schema,
 * so that the later checks can still find their mistakes in it.
 */
export function validate(source: Source): RawScenario {
  const { root } = source;
  if (!(root.value instanceof Map)) {
    const message = root.value === null ? 'The file is empty.' : 'A scenario is a map of keys, and this file is not.';
    source.report([], message, 'Start with: matrix: { exec: [ubuntu-x86_64], target: [macos-arm64] }');
    throw source.toError();
  }
  // Keys that start with x- are free, as in Compose files: a home for anchors.
  for (const key of root.value.keys()) if (key.startsWith('x-')) root.value.delete(key);

  for (;;) {
    const result = scenarioSchema.safeParse(plainData(root), { reportInput: true });
    if (result.success) return result.data;
    const { issues } = result.error;
    const unknownKeys = issues.filter((issue) => issue.code === 'unrecognized_keys');
    // A misspelt key comes first: it may be the one that another issue says is missing.
    for (const issue of unknownKeys) mendKeys(source, issue);
    if (unknownKeys.length > 0) continue;
    for (const issue of issues) if (!source.node(issue.path).damaged) reportIssue(source, issue);
    setAside(issues.map(({ path }) => source.trail(path)));
  }
}

function mendKeys(source: Source, { path, keys, message }: core.$ZodIssueUnrecognizedKeys): void {
  const known = message.split(' ');
  const trail = source.trail(path);
  const entries = trail.at(-1)!.value as Map<string, SourceNode>;
  for (const key of keys) {
    const likely = closest(key, known);
    source.reportKey(
      [...path, key],
      `Unknown key "${key}"${path.length > 0 ? ` in ${nameOf(path)}` : ''}.`,
      remedyFor(key, path, known),
    );
    if (likely !== undefined && !entries.has(likely)) entries.set(likely, entries.get(key)!);
    else for (const node of trail) node.damaged = true;
    entries.delete(key);
  }
}

function remedyFor(key: string, path: Path, known: string[]): string {
  if (path.length > 0 && TOP_LEVEL_KEYS.includes(key)) return 'It belongs at the top level: remove its indentation.';
  if (path.length === 0 && ['exec', 'target', 'bazel', 'include', 'exclude'].includes(key))
    return 'Indent it under "matrix".';
  if (/^\w+:\S/.test(key)) return 'Put a space after the colon.';
  return suggest(key, known);
}

/** Removes the node at the end of each trail. */
function setAside(trails: SourceNode[][]): void {
  for (const node of trails.flat()) node.damaged = true;
  const wrong = new Set(trails.map((trail) => trail.at(-1)!));
  for (const parent of new Set(trails.map((trail) => trail.at(-2)!))) {
    const { value } = parent;
    if (Array.isArray(value)) parent.value = value.filter((item) => !wrong.has(item));
    if (!(value instanceof Map)) continue;
    for (const [key, item] of value) if (wrong.has(item) && value.delete(key)) (parent.lostKeys ??= []).push(key);
  }
}

function nameOf(path: Path): string {
  return `"${path.findLast((step) => typeof step === 'string') ?? 'the scenario'}"`;
}

function reportIssue(source: Source, issue: Issue): void {
  const { path, input } = issue;
  const name = nameOf(path);
  if (issue.code === 'custom') return reportForm(source, path, String(input), issue.params?.form as Form);
  if (issue.code === 'too_small') return source.report(path, `${name} is empty.`, 'Give it at least one value.');
  if (input === undefined)
    return source.report(path, `${nameOf(path.slice(0, -1))} needs ${name}.`, `Add ${name} to this entry.`);
  if (input === null) {
    return source.report(path, `${name} has no value.`, 'Give it one or remove it. Quote a value that starts with #.');
  }
  const found = typeof input === 'string' ? `the text "${input}"` : Array.isArray(input) ? 'a list' : 'a map of keys';
  if (issue.code === 'invalid_type' && issue.expected !== 'string') {
    return source.report(
      path,
      `${name} takes keys with values, not ${found}.`,
      'Write it as { key: value }, with a space after each colon.',
    );
  }
  // Any key of the matrix is an axis, so a misspelt or misplaced one shows only by what it holds.
  const axis = path[0] === 'matrix' && path.length <= 3 && String(path[1]);
  const meant = axis && (TOP_LEVEL_KEYS.includes(axis) ? axis : closest(axis, ['exclude', 'include']));
  if (meant) {
    const remedy = remedyFor(String(path[1]), path, [meant]);
    return source.reportKey(path.slice(0, 2), `Unknown key ${name} in "matrix".`, remedy);
  }
  const remedy = Array.isArray(input) ? 'Give one value here.' : 'If it is text that holds ": " or braces, quote it.';
  source.report(path, `${name} takes text, not ${found}.`, remedy);
}

export function reportForm(source: Source, path: Path, value: string, { expected, choices }: Form): void {
  const remedy = choices ? suggest(value, choices) : `Change it to ${expected}.`;
  source.report(path, `${nameOf(path)} must be ${expected}, not ${JSON.stringify(value)}.`, remedy);
}
