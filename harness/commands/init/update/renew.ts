import { isMap, isSeq, LineCounter, parseDocument, type Node } from 'yaml';
import { matchesGlob } from '../../../basics/glob.js';
import type { SourceLocation } from '../../../basics/source-location.js';
import { expand } from '../../../matrix/expand.js';
import type { Cell } from '../../../matrix/cell.js';
import { foldName } from '../../../platforms/catalogue.js';
import type { CellReport, Report } from '../../../report/model.js';
import { parseScenario } from '../../../scenario/parse.js';
import { choicesIn } from '../choices.js';
import { conditionsFor } from '../conditions.js';
import { NO_TOOLCHAIN } from '../draft.js';
import { Patterns } from '../pattern.js';
import { compatibilityPins, conditionValue, entriesFor, type Pin } from '../pins.js';
import { flow } from '../yaml-text.js';
import { isRenewable, stalePins, type StalePin } from './stale-pins.js';
import { NotEditableError, YamlEditor, type YamlPath } from './yaml-editor.js';

/** The keys of an entry of `expect` that assert nothing. */
const SCOPE_KEYS = ['label', 'for', 'when'];

/** A scenario's text, with pins that are true of `report`. What is still true, and all else, stays as it was typed. */
export function renewPins(text: string, file: string, report: Report): string {
  const editor = new YamlEditor(text);
  const reports = new Map(report.cells.map((cell) => [cell.id, cell]));
  const read = () => {
    const scenario = parseScenario(editor.text, file);
    const cells = expand(scenario);
    const results = cells.flatMap((cell) => (reports.has(cell.id) ? [[cell, reports.get(cell.id)!] as const] : []));
    return {
      cells,
      results,
      patterns: new Patterns(scenario.platforms),
      renewable: new Map(results.filter(([, result]) => isRenewable(result))),
    };
  };
  const add = (pins: Pin[], cells: Cell[], patterns: Patterns): void => {
    for (const { value, lines } of entriesFor(pins, cells, patterns)) editor.push(['expect'], value, lines);
    for (const { platform, name, text } of patterns.added) {
      editor.set(['platforms', platformKey(editor, platform), 'vars', name], text);
    }
  };

  const before = read();
  const hadPins = before.cells.some(({ expect }) => expect.some(({ toolchains }) => toolchains.length > 0));
  const hadCompatible = before.cells.some(({ expect }) => expect.some(({ compatible }) => compatible));
  const paths = pinPaths(text);
  const moved: Pin[] = [];
  // From the end of the file, so that each path still holds when its turn comes.
  const stale = stalePins(before.cells, before.renewable).sort(
    (a, b) => b.place.line! - a.place.line! || b.place.column! - a.place.column!,
  );
  for (const pin of stale) {
    const path = paths.get(placeKey(pin.place));
    if (!path) throw new NotEditableError(`line ${pin.place.line}`);
    const value = valueInPlace(pin, before.renewable, before.patterns);
    if (value !== undefined) editor.replace(path, value);
    else {
      removePin(editor, path);
      moved.unshift(pin);
    }
  }
  add(moved, before.cells, before.patterns);

  const { cells, results, patterns, renewable } = read();
  const unsupported = results.filter(([, result]) => result.unsupported).map(([cell]) => cell);
  for (const condition of conditionsFor(unsupported, cells).map(conditionValue)) {
    editor.push(['matrix', 'exclude'], condition, [`${flow(condition)} ${NO_TOOLCHAIN}`]);
  }
  const sound = new Map(
    [...renewable].filter(([, { findings }]) => !findings.some(({ coveredBy }) => coveredBy === 'fails')),
  );
  const wanted: Pin[] = [...choicesIn(sound), ...(hadCompatible || !hadPins ? compatibilityPins(sound) : [])];
  const missing = wanted.map((pin) => ({
    ...pin,
    values: new Map([...pin.values].filter(([cell]) => !isPinned(cell, pin))),
  }));
  add(
    missing,
    cells.filter((cell) => !unsupported.includes(cell)),
    patterns,
  );
  // Throws if the result is no valid scenario.
  read();
  return editor.text;
}

function isPinned({ expect }: Cell, { type, label, tools = false }: Pin): boolean {
  return expect.some((entry) => {
    if (type !== undefined) {
      return (entry.for === 'tools') === tools && entry.toolchains.some((each) => matchesGlob(each.type, type));
    }
    if (!entry.compatible) return false;
    if (entry.label === undefined) return label === undefined || !entry.compatible.value;
    return label !== undefined && matchesGlob(entry.label, label);
  });
}

/** One value for all of a pin's cells. A cell with no verdict follows the others if the pattern can be filled in there. */
function valueInPlace({ type, tools, values, cells }: StalePin, judged: Map<Cell, CellReport>, patterns: Patterns) {
  if (cells.some((cell) => !values.has(cell))) return undefined;
  const known = new Map([...values].filter(([cell]) => judged.has(cell)));
  const distinct = new Set(known.values());
  if (type === undefined) return distinct.size === 1 && known.size === cells.length ? distinct.has('true') : undefined;
  // One label may be right for the few cells that were judged, and wrong for the others.
  if (distinct.size === 1 && known.size < cells.length) return undefined;
  const pattern = patterns.find(type, known, tools ? 'exec' : 'target');
  return pattern !== undefined && cells.every((cell) => !patterns.fill(pattern, cell).includes('${{'))
    ? pattern
    : undefined;
}

/** With it go a `toolchains`, an entry and an `expect` that would be left with nothing to assert. */
function removePin(editor: YamlEditor, path: YamlPath): void {
  const parent = editor.nodeAt(path.slice(0, -1));
  const others = isSeq(parent)
    ? parent.items.length - 1
    : isMap(parent) && parent.items.filter(({ key }) => !SCOPE_KEYS.includes(String(key))).length - 1;
  if (others === 0 && path.length > 1) removePin(editor, path.slice(0, -1));
  else editor.remove(path);
}

const placeKey = ({ line, column }: Omit<SourceLocation, 'file'>): string => `${line}:${column}`;

/** The path of each pin that is written out under `expect`, by the place of its key. */
function pinPaths(text: string): Map<string, YamlPath> {
  const lineCounter = new LineCounter();
  const document = parseDocument(text, { schema: 'failsafe', lineCounter });
  const paths = new Map<string, YamlPath>();
  const walk = (node: unknown, path: YamlPath): void => {
    if (isSeq(node)) node.items.forEach((item, index) => walk(item, [...path, index]));
    for (const { key, value } of isMap(node) ? node.items : []) {
      const { line, col } = lineCounter.linePos((key as Node).range![0]);
      paths.set(placeKey({ line, column: col }), [...path, String(key)]);
      walk(value, [...path, String(key)]);
    }
  };
  walk(document.get('expect', true), ['expect']);
  return paths;
}

/** The platform's name as the file's `platforms` spells it. */
function platformKey(editor: YamlEditor, name: string): string {
  const platforms = editor.nodeAt(['platforms']);
  const keys = isMap(platforms) ? platforms.items.map(({ key }) => String(key)) : [];
  return keys.find((key) => foldName(key) === foldName(name)) ?? name;
}
