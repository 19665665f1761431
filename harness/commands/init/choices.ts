import type { Cell } from '../../matrix/cell.js';
import { CATALOGUE } from '../../platforms/catalogue.js';
import type { CellReport, ToolchainChoice } from '../../report/model.js';
import { commonEnds } from './common-ends.js';

/** Only Bazel 9 and later ask for it, and it is Bazel's choice rather than the workspace's. */
const TEST_TOOLCHAIN_TYPE = '@bazel_tools//tools/test:default_test_toolchain_type';

/** What one toolchain type resolved to, for the targets or for the tools. */
export interface TypeChoices {
  type: string;
  tools: boolean;
  /** The value that a `toolchains` entry may have in each cell where the type was asked for. */
  values: Map<Cell, string>;
  /** In some cell its consumers got implementations that no one value describes. */
  mixed: boolean;
}

/** The choices in `passed`, with the targets' types before the tools'. */
export function choicesIn(passed: Map<Cell, CellReport>): TypeChoices[] {
  const types = new Set([...passed.values()].flatMap(({ toolchains }) => toolchains.map(({ type }) => type)));
  types.delete(TEST_TOOLCHAIN_TYPE);
  return [false, true]
    .flatMap((tools) => [...types].sort().map((type) => choicesOf(type, tools, passed)))
    .filter(({ values, mixed }) => values.size > 0 || mixed);
}

function choicesOf(type: string, tools: boolean, passed: Map<Cell, CellReport>): TypeChoices {
  const choices: TypeChoices = { type, tools, values: new Map(), mixed: false };
  for (const [cell, { toolchains }] of passed) {
    const asking = toolchains.filter((row) => row.type === type && Boolean(row.tool) === tools);
    // An entry needs one consumer that it surely holds for, and must be true of all that it may hold for.
    if (!asking.some((row) => tools || row.targetPlatform === cell.target.name)) continue;
    // It also binds a build target whose own rule moves it to another platform. Such a one is never seen on the cell's.
    const onTarget = new Set(
      asking.filter((row) => row.targetPlatform === cell.target.name).map((row) => row.consumer),
    );
    const mayBeBuildTarget = ({ consumer }: ToolchainChoice): boolean =>
      !onTarget.has(consumer) && cell.buildTargets.some((pattern) => mayCover(pattern, consumer));
    const bound = asking.filter((row) => tools || mayBeForTarget(row, cell) || mayBeBuildTarget(row));
    const value = valueFor([...new Set(bound.map(({ implementation }) => implementation))]);
    if (value === undefined) choices.mixed = true;
    else choices.values.set(cell, value);
  }
  return choices;
}

/** The report gives a platform of the workspace's own by its label, which does not tell its os and cpu. */
function mayBeForTarget({ targetPlatform }: ToolchainChoice, { target }: Cell): boolean {
  const known = CATALOGUE.find(({ name }) => name === targetPlatform);
  return !known || (known.os === target.os && known.cpu === target.cpu);
}

/** Only a full label of the main repository surely names no other target. */
function mayCover(pattern: string, label: string): boolean {
  return pattern === label || !/^(-|\/\/[^:]*:(?!(all|all-targets|\*)$))/.test(pattern);
}

function valueFor(implementations: (string | null)[]): string | undefined {
  if (implementations.length === 1) return implementations[0] ?? 'none';
  const labels = implementations.filter((label) => label !== null);
  if (labels.length < implementations.length) return undefined;
  // Such as two versions of one tool. With no common end, a glob would let every platform's through.
  const { before, after } = commonEnds(labels);
  return /\w/.test(before) && /\w/.test(after) ? `${before}*${after}` : undefined;
}
