import { groupsOf } from '../basics/group.js';
import { formatLocation } from '../basics/source-location.js';
import type { CellReport } from '../report/model.js';
import type { Environment } from '../model/run-outcome.js';
import { causesOf, rowsOf } from './causes.js';
import { outcomeOf, OUTCOMES, SIMULATED } from './outcome.js';
import { printable, shorten } from './text.js';

const MAX_ROWS = 200;

/**
 * What the page's script shows of each cell, as JSON that is safe inside a script element.
 * Cells repeat each other's candidates and findings, so each is stored once, in `shared`, and named by its index.
 */
export function pageData(cells: CellReport[], logs: Map<string, string>): string {
  const shared = new Map<string, number>();
  const share = (value: unknown): number => {
    const text = JSON.stringify(value);
    if (!shared.has(text)) shared.set(text, shared.size);
    return shared.get(text) ?? 0;
  };
  const logIndexes = new Map([...logs].map(([path, text]) => [path, share(text)]));

  const views = cells.map((cell) => ({
    id: cell.id,
    outcome: outcomeOf(cell),
    ...OUTCOMES[outcomeOf(cell)],
    reason: cell.reason,
    facts: share(factsOf(cell)),
    findings: bounded(causesOf([cell]), (cause) => {
      const { check, severity, coveredBy } = cause.finding;
      const rows = rowsOf(cause).map(({ name, value }) => [name, shorten(value, 8000)]);
      return share({ check, severity, coveredBy, headline: cause.headline, rows });
    }),
    toolchains: bounded(toolchainsOf(cell), share),
    resolutions: bounded(cell.resolutions ?? [], ({ candidates, ...resolution }) => ({
      ...resolution,
      why: share(resolution.why),
      candidates: candidates.map(({ place, ...candidate }) =>
        share({ ...candidate, place: place && formatLocation(place) }),
      ),
    })),
    unchecked: bounded(cell.unchecked, share),
    reproduce: cell.reproduce,
    log: cell.log && { path: cell.log, tail: logIndexes.get(cell.log) },
  }));
  const data = { cells: views, shared: [...shared.keys()].map((text): unknown => JSON.parse(text)) };
  const json = JSON.stringify(data, (_, each: unknown) => (typeof each === 'string' ? printable(each) : each));
  return json.replaceAll('<', '\\u003c');
}

function bounded<T, View>(items: T[], view: (item: T) => View): { items: View[]; more: number } {
  return { items: items.slice(0, MAX_ROWS).map((item) => view(item)), more: Math.max(items.length - MAX_ROWS, 0) };
}

function factsOf({ depth, simulated, bazel, runner, builtOn, ranOn, bazelFlags }: CellReport): string[] {
  const where = ({ distribution, cpu, image, emulator }: Environment): string =>
    [distribution, cpu, image && `in ${image}`, emulator && `under ${emulator}`].filter(Boolean).join(' ');
  return [
    depth && `depth ${depth}`,
    simulated && SIMULATED.words,
    bazel && `Bazel ${bazel}`,
    `runner ${runner}`,
    builtOn && `Bazel ran on ${where(builtOn)}`,
    ranOn && `outputs ran on ${where(ranOn)}`,
    bazelFlags?.join(' '),
  ].filter((fact): fact is string => Boolean(fact));
}

/** A thousand targets that got the same toolchain are one row. */
function toolchainsOf({ toolchains }: CellReport): object[] {
  const groups = groupsOf(toolchains, ({ type, implementation, execPlatform, targetPlatform, execGroup, tool }) =>
    [type, implementation, execPlatform, targetPlatform, execGroup, tool].join('\0'),
  );
  return groups.map((group) => ({ ...group[0], others: new Set(group.map(({ consumer }) => consumer)).size - 1 }));
}
