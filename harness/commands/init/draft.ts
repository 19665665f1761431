import { groupBy, groupsOf } from '../../basics/group.js';
import type { Cell } from '../../matrix/cell.js';
import { oneLine } from '../../render/text.js';
import type { CellReport, Report } from '../../report/model.js';
import type { Plan } from '../../engine/plan.js';
import { choicesIn, type TypeChoices } from './choices.js';
import { conditionsFor, namesOn, type Condition } from './conditions.js';
import { Patterns } from './pattern.js';

export interface DraftSettings {
  /** The JSON Schema, relative to the scenario's file. */
  schema: string;
  buildFlags: string[];
}

const quote = (text: string): string => JSON.stringify(text);
const list = (items: string[]): string => `[${items.join(', ')}]`;

/** The text of a scenario with an audit's matrix, which pins what Bazel chose in the cells that passed. */
export function draftScenario(plan: Plan, report: Report, settings: DraftSettings): string {
  const reports = new Map(report.cells.map((cell) => [cell.id, cell]));
  const results = plan.cells.map((cell) => [cell, reports.get(cell.id)!] as const);
  const choices = choicesIn(new Map(results.filter(([, { status }]) => status === 'pass')));
  const patterns = new Patterns();
  const entries = expectations(choices, plan.cells, patterns);
  const blocks = [
    [
      `# yaml-language-server: $schema=${settings.schema}`,
      '# `toolchain-matrix run` puts each exec × target pair to Bazel, and checks what it chooses.',
    ],
    buildSettings(plan.cells[0]!, settings),
    matrix(plan),
    platformVars(patterns),
    entries.length > 0
      ? ['# What Bazel chose when this file was written. Check that it is what you meant.', 'expect:', ...entries]
      : ['# No toolchain is pinned. The built-in checks still run on every cell.'],
    unpinned(
      results.map(([, result]) => result),
      choices,
    ),
  ];
  return `${blocks.flatMap((lines) => (lines.length > 0 ? [lines.join('\n')] : [])).join('\n\n')}\n`;
}

function buildSettings({ offline, buildTargets }: Cell, { buildFlags }: DraftSettings): string[] {
  return [
    ...(offline ? ['offline: true # builds with no module registry'] : []),
    ...(buildTargets.join() === '//...' ? [] : [`build_targets: ${list(buildTargets.map(quote))}`]),
    ...(buildFlags.length > 0 ? [`build_flags: ${list(buildFlags.map(quote))}`] : []),
  ];
}

function matrix({ cells, allCells }: Plan): string[] {
  const [execs, targets] = [namesOn('exec', cells), namesOn('target', cells)];
  const product = allCells.filter(({ exec, target }) => execs.includes(exec.name) && targets.includes(target.name));
  const dropped = product.filter((cell) => !cells.includes(cell));
  return [
    'matrix:',
    `  exec: ${list(execs)} # where build actions run`,
    `  target: ${list(targets)} # where the result runs`,
    ...(dropped.length > 0
      ? ['  exclude:', ...conditionsFor(dropped, product).map((each) => `    - ${flow(each)}`)]
      : []),
  ];
}

function expectations(choices: TypeChoices[], cells: Cell[], patterns: Patterns): string[] {
  const pins = choices.flatMap(({ type, tools, values }) => {
    const pattern = values.size > 0 ? patterns.find(values, tools ? 'exec' : 'target') : undefined;
    const groups = groupBy([...values.keys()], (cell) => pattern ?? values.get(cell)!);
    return [...groups].flatMap(([value, group]) =>
      conditionsFor(group, cells).map((when) => ({ type, tools, value, when })),
    );
  });
  return groupsOf(pins, ({ tools, when }) => `${tools} ${flow(when)}`).flatMap((group) => {
    const { tools, when } = group[0];
    const lines = [
      ...(tools ? ['for: tools # the tools that the build runs'] : []),
      ...(Object.keys(when).length > 0 ? [`when: ${flow(when)}`] : []),
      'toolchains:',
      ...group.map(({ type, value }) => `  ${quote(type)}: ${value === 'none' ? value : quote(value)}`),
    ];
    return lines.map((line, index) => `${index === 0 ? '  - ' : '    '}${line}`);
  });
}

function platformVars({ vars }: Patterns): string[] {
  const pairs = [...vars].flatMap(([name, table]) =>
    [...table].map(([platform, text]) => ({ platform, pair: `${name}: ${quote(text)}` })),
  );
  const rows = [...groupBy(pairs, ({ platform }) => platform)].map(
    ([platform, own]) => `  ${platform}: { vars: { ${own.map(({ pair }) => pair).join(', ')} } }`,
  );
  return rows.length > 0 ? ["# How the toolchains' labels spell each platform.", 'platforms:', ...rows] : [];
}

function unpinned(results: CellReport[], choices: TypeChoices[]): string[] {
  const why = ({ status, findings, skip }: CellReport): string => {
    const checks = new Set(findings.filter(({ severity }) => severity === 'error').map(({ check }) => check));
    return status === 'fail' ? `fails ${[...checks].join(', ')}` : `was skipped (${skip})`;
  };
  const lines = [
    ...results.filter(({ status }) => status !== 'pass').map((cell) => `${cell.exec}/${cell.target} ${why(cell)}`),
    ...choices
      .filter(({ mixed }) => mixed)
      .map(({ type, tools }) => `${type}, where one cell's ${tools ? 'tools' : 'targets'} get several implementations`),
  ];
  return lines.length > 0 ? ['# Not pinned:', ...lines.map((line) => `#   ${oneLine(line)}`)] : [];
}

function flow(condition: Condition): string {
  const text = (value: boolean | string[]): string =>
    Array.isArray(value) && value.length > 1 ? list(value) : String(value);
  const pairs = Object.entries(condition).map(([key, value]) => `${key}: ${text(value)}`);
  return `{ ${pairs.join(', ')} }`;
}
