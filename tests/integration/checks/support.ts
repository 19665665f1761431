import { join } from 'node:path';
import { cli, freshMachine, readReport } from '../../support/cli.js';
import { bazelFor } from '../../support/bazel.js';
import { temporaryFolder, writeFiles } from '../../support/folders.js';
import { needs } from '../../support/needs.js';
import { faultWorkspace } from '../../cases/workspace.js';

export { verdictOf, wordsOf } from '../../support/verdicts.js';

const PLATFORMS = `macos-arm64: { vars: { dist: mac, format: macho } }
  ubuntu-x86_64: { vars: { dist: linux, format: elf } }
  worker: { os: linux, cpu: aarch64, label: '//dist:worker' }`;

/** Which cells are simulated, and which can be built, depends on the machine. */
export function needsLinux(context) {
  needs(context, process.platform === 'linux' && process.arch === 'x64', 'the fixtures are for Linux on x86_64');
}

export const withoutTwins = (cases) => Object.fromEntries(Object.entries(cases).filter(([, { follows }]) => !follows));

/** A remedy is the same for every Bazel, so one version runs the twins that follow them. */
export const casesFor = (major, cases) => (major === 9 ? cases : withoutTwins(cases));

/** All of `cases`, or those that TOOLCHAIN_MATRIX_TEST_CASE names, with commas between them. */
export function chosen(context, cases) {
  const names = process.env.TOOLCHAIN_MATRIX_TEST_CASE?.split(',');
  if (!names) return cases;
  const some = Object.entries(cases).filter(([name]) => names.includes(name));
  if (some.length === 0) context.skip(`this suite has no case named ${names.join(' or ')}`);
  return Object.fromEntries(some);
}

/** The workspace of `cases`, with a scenario for each in `scenarios/`. A case may have its own `matrix` and `platforms`. */
export function caseFolder(
  cases,
  matrix = '{ exec: [macos-arm64, ubuntu-x86_64], target: [macos-arm64, ubuntu-x86_64] }',
) {
  const scenarios = Object.entries<Record<string, string>>(cases).map(
    ([name, { targets = `//${name}:app`, scenario = '', ...own }]) => [
      `scenarios/${name}.yaml`,
      `offline: true\nbuild_targets: ['${targets}']\nmatrix: ${own.matrix ?? matrix}\nplatforms:\n  ${own.platforms ?? PLATFORMS}\n${scenario}\n`,
    ],
  );
  return temporaryFolder({ ...faultWorkspace(cases), ...Object.fromEntries(scenarios) });
}

/** Runs the CLI in `folder` with a real Bazel, and gives its result with the report. */
export async function runIn(context, folder, args = [], { major = 9, env = freshMachine() } = {}) {
  const out = join(temporaryFolder(), 'out');
  const result = await cli(folder, ['run', '--bazel', await bazelFor(context, major), '--out', out, ...args], { env });
  if (![0, 1, 3].includes(result.exitCode)) throw new Error(`exit ${result.exitCode}: ${result.stderr}`);
  return { ...result, out, report: readReport(out) };
}

/** For several runs on one Bazel server. Each first writes `files`, and gives its cells. */
export function keptRun(context, folder, args = [], { major = 9, env = freshMachine() } = {}) {
  return async (files = {}, ...more) =>
    (await runIn(context, writeFiles(folder, files), ['--keep', ...args, ...more], { major, env })).report.cells;
}
