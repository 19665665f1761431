import { basename, resolve } from 'node:path';
import { judgeTrees } from '../../analysis/loading/archive.js';
import type { FileTree } from '../../analysis/loading/file-tree.js';
import { labelOf, labelObstacle } from '../../analysis/loading/labels.js';
import type { NativeFile } from '../../analysis/loading/loader.js';
import { judgeLoading, type Loading } from '../../analysis/loading/native-file.js';
import { highestNeeds } from '../../analysis/loading/needs.js';
import { loadingProblem, type Obstacle } from '../../analysis/loading/obstacle.js';
import { extensionJudge } from '../../analysis/loading/python.js';
import { interpreterObstacle, scriptObstacle } from '../../analysis/loading/scripts.js';
import { wheelObstacles } from '../../analysis/loading/wheel-tags.js';
import { memberPath, unreadableWarning } from '../../analysis/provenance/unreadable.js';
import type { FileFacts } from '../../binaries/facts.js';
import { scriptEntry } from '../../binaries/text-files.js';
import { misfit } from '../../platforms/fit.js';
import type { Platform } from '../../platforms/platform.js';
import { findingOf } from '../../problems/finding.js';
import { foreignProblems } from './foreign-files.js';
import { shownNeighbour } from './neighbours.js';
import type { FileFinding } from './result.js';

export interface ReadFile {
  path: string;
  facts: FileFacts;
  /** For a native file. */
  native?: { file: NativeFile; tree: FileTree };
}

/** All that keeps a file from starting on a platform. With no workspace, every native file in it is meant for that. */
export function findingsOn(read: ReadFile, platform: Platform): FileFinding[] {
  const { path, facts } = read;
  const problems = judgeStart(read, platform).obstacles.map((obstacle) => {
    const subject = {
      check: 'target-fit',
      label: null,
      path: memberPath(path, facts.kind, obstacle.members),
    } as const;
    return loadingProblem(obstacle, subject, { platform: platform.name }, read.native && shownNeighbour);
  });
  const unread = facts.unreadable.map((fault) =>
    unreadableWarning('target-fit', null, memberPath(path, facts.kind, fault.members), fault),
  );
  return [...foreignProblems(path, facts, platform), ...problems, ...unread].map((problem): FileFinding => {
    const { check, code, severity, guess, message } = findingOf(problem);
    // There is no scenario in which to settle a guess.
    const { remedy } = findingOf({ ...problem, basis: undefined });
    return { check, code, severity, guess, path: problem.path!, message, remedy };
  });
}

/** Whether the loader starts a file, and the programs in it that fit. */
export function judgeStart(read: ReadFile, machine: Platform): Loading {
  const parts = [judgeTrees(read.facts, machine), judgeItself(read, machine)];
  return {
    obstacles: parts.flatMap(({ obstacles }) => obstacles),
    needs: highestNeeds(parts.map(({ needs }) => needs)),
  };
}

function judgeItself({ path, facts, native }: ReadFile, machine: Platform): Loading {
  if (native) {
    const { file, tree } = native;
    if (misfit(file.binary, machine)) return { obstacles: [], needs: {} };
    const named = { path: resolve(path).replaceAll('\\', '/'), binary: file.binary };
    const { obstacles, needs } = judgeLoading(file, { tree, machine });
    return { obstacles: [...obstacles, ...extensionJudge([named], machine)(named)], needs };
  }
  const label = labelOf(basename(path), facts);
  const { shebang } = scriptEntry(facts.text ?? '');
  const obstacles: (Obstacle | undefined | false | '')[] = [
    label && labelObstacle(label, machine, 'any os'),
    ...wheelObstacles(basename(path), facts),
    facts.text !== undefined && scriptObstacle(path, facts.text, machine),
    shebang && interpreterObstacle(shebang, machine, () => false),
  ];
  return { obstacles: obstacles.filter((each) => typeof each === 'object'), needs: {} };
}
