// What Bazel 9 showed of the cases in tests/faults, so that checks and verdicts can be tested without it.
import { createHash } from 'node:crypto';
import { readFileSync } from 'node:fs';
import { brotliDecompressSync } from 'node:zlib';
import { CheckContext } from '../../harness/analysis/check-context.js';
import { runChecks } from '../../harness/checks/all.js';
import { machineFault } from '../../harness/engine/no-verdict.js';
import { missesOf } from '../../harness/model/evidence.js';
import { deserialise } from '../../harness/model/serial.js';
import { judge } from '../../harness/verdict/judgement.js';
import { statusOf } from '../../harness/verdict/status.js';
import { BUILD_CASES, BUILD_MATRIX } from '../faults/build-cases.js';
import { CASES } from '../faults/cases.js';
import { faultWorkspace } from '../faults/rules.js';

const AGAIN = 'Run `npm run record`.';

export const SUITES = {
  resolve: { cases: CASES, matrix: undefined },
  // What a program did when it ran is no part of an observation.
  build: {
    cases: Object.fromEntries(Object.entries(BUILD_CASES).filter(([, { verdicts }]) => !/ run$/.test(verdicts[0]))),
    matrix: BUILD_MATRIX,
  },
};

export const fileOf = (suite) => new URL(`${suite}.json.br`, import.meta.url);

/** Of all that Bazel and the checks are given for a case. */
export function digestOf(name, own) {
  const given = [faultWorkspace({ [name]: own }), own.scenario, own.targets];
  return createHash('sha256').update(JSON.stringify(given)).digest('hex').slice(0, 12);
}

/** A copy of its own of a suite's recording, which a test may change. It gives each cell of a case. */
export function recording(suite) {
  const { digests, cells } = deserialise(brotliDecompressSync(readFileSync(fileOf(suite))).toString());
  return (name) => {
    if (digests[name] !== digestOf(name, SUITES[suite].cases[name]))
      throw new Error(`The case ${name} is new or has changed. ${AGAIN}`);
    return cells.filter(({ cell }) => cell.scenario === name);
  };
}

/** Judges a recorded cell as the engine would, with changes to its scenario. */
export function replay({ cell, observation, setting }, { strict = false, ...changes } = {}) {
  const context = new CheckContext({ ...cell, ...changes }, observation, setting);
  const misses = missesOf(observation.evidence);
  const checked = runChecks(context);
  if (missesOf(observation.evidence) > misses) {
    const asked = Object.entries(observation.evidence).filter(([, { wanted }]) => wanted.size > 0);
    throw new Error(
      `A check asks for ${asked.map(([name]) => name).join(', ')}, not recorded for ${cell.id}. ${AGAIN}`,
    );
  }
  const judgement = judge(context, checked, [], strict);
  const outcome = statusOf(context, judgement.findings, { fault: machineFault(observation) });
  return { ...judgement, ...outcome, context, unchecked: checked.unchecked };
}
