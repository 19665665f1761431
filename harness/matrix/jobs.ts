import { UsageError } from '../basics/errors.js';
import { groupsOf } from '../basics/group.js';
import { suggest } from '../basics/suggest.js';
import { runnerLabels } from '../platforms/runner-labels.js';
import { formatCount } from '../scenario/limits.js';
import type { Cell } from './cell.js';
import { coveringGlobs } from './globs.js';
import { idParts } from './id.js';

/** One entry of a GitHub Actions matrix. */
export interface Job {
  /** Unique, and safe as the name of an artifact or a folder. */
  name: string;
  runs_on: string | string[];
  /** Globs for `--only`. */
  only: string[];
}

/** Where an exec platform with no runner is resolved. */
const FALLBACK_RUNNER = 'ubuntu-24.04';
const MAX_JOBS = 256;
/** GitHub allows a job 1 MB of outputs, at two bytes a character. */
const MAX_OUTPUT_CHARACTERS = 500_000;
const MAX_NAME_LENGTH = 80;

/**
 * One job for each exec platform, split further by the axes in `splitBy`. A job runs the scenarios again, so its
 * globs must leave out whatever `--only` and `--skip` dropped: `allCells` are the cells before those.
 */
export function planJobs(cells: Cell[], splitBy: string[], allCells: Cell[] = cells): Job[] {
  const known = new Set(allCells.flatMap((cell) => [...idParts(cell).keys()]));
  // Every scenario has a Bazel version, though few make it an axis.
  const unknown = splitBy.find((axis) => !known.has(axis) && axis !== 'bazel');
  if (unknown !== undefined) {
    throw new UsageError(`--group-by names "${unknown}", which is not an axis.`, suggest(unknown, known));
  }
  const axes = [...new Set(['exec', ...splitBy])];
  const valuesOf = (cell: Cell): (string | undefined)[] =>
    axes.map((axis) => (Object.hasOwn(cell.axes, axis) ? cell.axes[axis] : idParts(cell).get(axis)));
  // Two scenarios may give one platform different runners.
  const groups = groupsOf(cells, (cell) => JSON.stringify([runnerOf(cell), ...valuesOf(cell)]));
  if (groups.length > MAX_JOBS) {
    throw new UsageError(
      `The plan has ${formatCount(groups.length)} jobs, and GitHub allows ${MAX_JOBS} in a matrix.`,
      'Group by fewer axes, or share the scenarios among several workflows.',
    );
  }

  const taken = new Set<string>();
  const jobs = groups.map((group) => ({
    name: uniqueName(
      valuesOf(group[0]).filter((value) => value !== undefined),
      taken,
    ),
    runs_on: runnerLabels(runnerOf(group[0])),
    only: coveringGlobs(group, allCells),
  }));
  if (JSON.stringify({ include: jobs }).length > MAX_OUTPUT_CHARACTERS) {
    throw new UsageError(
      "The plan is larger than the 1 MB that GitHub allows for a job's outputs.",
      'Drop cells with "exclude" rather than --skip, or share the scenarios among several workflows.',
    );
  }
  return jobs;
}

function runnerOf({ exec }: Cell): string {
  return exec.runsOn ?? FALLBACK_RUNNER;
}

function uniqueName(labels: string[], taken: Set<string>): string {
  // An artifact becomes a folder: Windows drops a dot at the end of its name, and ignores case, as macOS does.
  const stem = labels
    .join('-')
    .replace(/[^\w.-]+/g, '-')
    .slice(0, MAX_NAME_LENGTH)
    .replace(/[.-]+$/, '');
  let name = stem;
  for (let count = 2; taken.has(name.toLowerCase()); count++) name = `${stem}-${count}`;
  taken.add(name.toLowerCase());
  return name;
}
