import { matchesGlob } from '../../basics/glob.js';
import { getOrMake } from '../../basics/maps.js';
import type { Cell } from '../../matrix/cell.js';
import { CATALOGUE } from '../../platforms/catalogue.js';
import type { CellReport, ToolchainChoice } from '../../report/model.js';
import { commonEnds } from './common-ends.js';
import { readDependencies, worthOf, type Dependencies } from './worth-pinning.js';

/** What one toolchain type resolved to, for the targets or for the tools. */
export interface TypeChoices {
  type: string;
  tools: boolean;
  /** The value that a `toolchains` entry may have, in each cell where it is worth one. */
  values: Map<Cell, string>;
  /** In some cell its consumers got implementations that no one value describes. */
  mixed: boolean;
  /** In some cell it was detected from the machine's programs, and another machine would find another. */
  detected: boolean;
}

/** The choices in `passed` that a scenario should pin, with the targets' types before the tools'. */
export function choicesIn(passed: Map<Cell, CellReport>): TypeChoices[] {
  const types = new Set([...passed.values()].flatMap(({ toolchains }) => toolchains.map(({ type }) => type)));
  const known = new Map<string, Dependencies>();
  const dependenciesOf = ({ workspace }: Cell) => getOrMake(known, workspace, () => readDependencies(workspace));
  return [false, true]
    .flatMap((tools) => [...types].sort().map((type) => choicesOf(type, tools, passed, dependenciesOf)))
    .filter(({ values, mixed, detected }) => values.size > 0 || mixed || detected);
}

function choicesOf(
  type: string,
  tools: boolean,
  passed: Map<Cell, CellReport>,
  dependenciesOf: (cell: Cell) => Dependencies,
): TypeChoices {
  const choices: TypeChoices = { type, tools, values: new Map(), mixed: false, detected: false };
  const chosen = new Map<Cell, (string | null)[]>();
  for (const [cell, report] of passed) {
    const rows = boundRows(type, tools, cell, report);
    const worth = rows.length > 0 && worthOf(rows, cell, report, dependenciesOf(cell));
    if (worth === 'detected') choices.detected = true;
    if (worth === 'pin') chosen.set(cell, [...new Set(rows.map(({ implementation }) => implementation))]);
  }
  const everywhere = [...chosen.values()].flat();
  for (const [cell, implementations] of chosen) {
    const value = implementations.length === 1 ? (implementations[0] ?? 'none') : globFor(implementations, everywhere);
    if (value === undefined) choices.mixed = true;
    else choices.values.set(cell, value);
  }
  return choices;
}

/** The choices that an entry with no label must be true of. Empty unless it surely holds for some consumer. */
export function boundRows(type: string, tools: boolean, cell: Cell, { toolchains }: CellReport): ToolchainChoice[] {
  const asking = toolchains.filter((row) => row.type === type && Boolean(row.tool) === tools);
  if (tools) return asking;
  const onTarget = new Set(asking.filter((row) => row.targetPlatform === cell.target.name).map((row) => row.consumer));
  // It also binds a build target whose own rule moves it to another platform. Such a one is never seen on the cell's.
  const mayBeBuildTarget = ({ consumer }: ToolchainChoice): boolean =>
    !onTarget.has(consumer) && cell.buildTargets.some((pattern) => mayCover(pattern, consumer));
  return onTarget.size === 0 ? [] : asking.filter((row) => mayBeForTarget(row, cell) || mayBeBuildTarget(row));
}

/** The report gives a platform of the workspace's own by its label, which does not tell its os and cpu. */
function mayBeForTarget({ targetPlatform }: ToolchainChoice, { target }: Cell): boolean {
  const known = CATALOGUE.find(({ name }) => name === targetPlatform);
  return targetPlatform === target.name || !known || (known.os === target.os && known.cpu === target.cpu);
}

/** Only a full label surely names no other target, and a pattern stays in its repository. */
function mayCover(pattern: string, label: string): boolean {
  if (pattern.startsWith('//') && !label.startsWith('//')) return false;
  return pattern === label || !/^(-|\/\/[^:]*:(?!(all|all-targets|\*)$))/.test(pattern);
}

/** For two versions of one tool. The glob must still pin the platform: it refuses what other cells chose. */
function globFor(implementations: (string | null)[], everywhere: (string | null)[]): string | undefined {
  const labels = implementations.filter((label) => label !== null);
  if (labels.length < implementations.length) return undefined;
  const { before, after } = commonEnds(labels);
  const glob = `${before}*${after}`;
  const others = everywhere.filter((label) => label !== null).filter((label) => !labels.includes(label));
  return others.length > 0 && !others.some((label) => matchesGlob(glob, label)) ? glob : undefined;
}
