import { accessSync, constants, existsSync, lstatSync, mkdirSync, realpathSync, writeFileSync } from 'node:fs';
import { dirname, join, resolve } from 'node:path';
import { messageOf, UsageError } from '../../basics/errors.js';
import type { Selectors } from '../../matrix/select.js';
import { USER_WORKFLOW_FILE, userWorkflow } from '../../render/workflow.js';
import { pathInside } from '../../report/beside.js';
import { checkoutRoot } from '../../report/checkout.js';
import type { Report } from '../../report/model.js';
import { auditScenario, type AuditOptions } from '../audit.js';
import type { RunOptions } from '../../engine/options.js';
import { planCells } from '../../engine/plan.js';
import { runAside } from '../run-aside.js';
import { draftScenario } from './draft.js';

const SCENARIO_FILE = 'toolchain-matrix.yaml';
const SCHEMA = 'node_modules/toolchain-matrix/schema/scenario.schema.json';

export interface InitOptions extends AuditOptions, Selectors {
  /** Also writes the workflow. */
  github?: boolean;
}

export interface Initialised {
  /** The audit; absent when there was a scenario already, and only the workflow was wanted. */
  report?: Report;
  /** Absolute paths. Empty when the audit gave no verdict. */
  written: string[];
  /** The files that were there before, and are left as they were. */
  kept: string[];
}

/** Audits a workspace, and writes a scenario that pins what it chooses. No file is ever overwritten. */
export async function init(options: InitOptions, runOptions: RunOptions): Promise<Initialised> {
  const scenario = auditScenario(options);
  const plan = planCells([scenario], options);
  const folder = realpathSync.native(resolve(options.folder ?? '.'));
  const existing = [SCENARIO_FILE, 'toolchain-matrix.yml'].map((name) => join(folder, name)).find(isTaken);
  const file = existing ?? join(folder, SCENARIO_FILE);
  const workflow = options.github ? await workflowFor(file, scenario.folder) : undefined;
  const kept = [existing, workflow?.file].filter((path) => path !== undefined).filter(isTaken);
  const missing = workflow && !kept.includes(workflow.file) ? [workflow] : [];
  if (existing && missing.length === 0) {
    throw new UsageError(
      `${kept.join(' and ')} already ${kept.length > 1 ? 'exist' : 'exists'}, and init overwrites nothing.`,
      'Check it with `toolchain-matrix run`, or move it away to start again.',
    );
  }
  if (existing) return { written: missing.map(create), kept };

  writing(file, () => accessSync(folder, constants.W_OK));
  const report = await runAside(plan, runOptions);
  const statuses = report.cells.map(({ status }) => status);
  // What is written now is never written again, so it must not have gaps that a second try would fill.
  if (runOptions.signal?.aborted || statuses.includes('error') || statuses.every((status) => status === 'skipped')) {
    return { report, written: [], kept };
  }
  // The report has masked those that hold credentials, which must not be committed.
  const recorded = new Set(report.cells.flatMap(({ bazelFlags = [] }) => bazelFlags));
  const buildFlags = (runOptions.bazelFlags ?? []).filter((flag) => recorded.has(flag));
  const text = draftScenario(plan, report, { schema: schemaFrom(folder), buildFlags });
  return { report, written: [{ file, text }, ...missing].map(create), kept };
}

async function workflowFor(scenarioFile: string, workspace: string): Promise<{ file: string; text: string }> {
  const root = realpathSync.native((await checkoutRoot(dirname(scenarioFile))) ?? workspace);
  return { file: join(root, USER_WORKFLOW_FILE), text: userWorkflow({ scenarios: pathInside(root, scenarioFile) }) };
}

/** Where the package is installed at or above `folder`, or else where `npm install` would put it there. */
function schemaFrom(folder: string): string {
  for (let [at, up] = [folder, '']; dirname(at) !== at; [at, up] = [dirname(at), `${up}../`]) {
    if (existsSync(join(at, SCHEMA))) return up + SCHEMA;
  }
  return SCHEMA;
}

/** A link that leads nowhere counts. */
function isTaken(path: string): boolean {
  return writing(path, () => lstatSync(path, { throwIfNoEntry: false }) !== undefined);
}

function create({ file, text }: { file: string; text: string }): string {
  writing(file, () => {
    mkdirSync(dirname(file), { recursive: true });
    writeFileSync(file, text, { flag: 'wx' });
  });
  return file;
}

function writing<T>(file: string, step: () => T): T {
  try {
    return step();
  } catch (cause) {
    throw new UsageError(`Cannot write ${file}: ${messageOf(cause)}`, 'Check that you may write there.', { cause });
  }
}
