// How far a runner can take a cell, and in which way.
import type { CheckContext } from '../analysis/check-context.js';
import type { Cell } from '../matrix/cell.js';
import type { Analysed } from '../model/observation.js';
import type { ObservedRecord } from '../model/record.js';
import { describeMachine, sameMachine } from '../platforms/machine.js';
import { inScenario } from '../problems/words.js';
import { containerSupports } from '../runners/docker/recipes.js';
import type { ServerGroup } from './context.js';
import { isTestedByBazel } from './tested-by-bazel.js';

/** `undefined` when the group's runner can build the cell. */
export function whyNoBuild(cell: Cell, serverGroup: ServerGroup): ObservedRecord['unbuildable'] {
  const { exec } = cell;
  const { runner } = serverGroup.session.server.options;
  if (sameMachine(runner.machine, exec) && (runner.kind === 'docker' || exec.image === undefined)) return undefined;
  const noContainer = serverGroup.context.noContainer.get(cell);
  if (noContainer)
    return { ...noContainer, reason: `there is no container for ${exec.name}. ${noContainer.reason}`, noContainer };
  if (exec.image !== undefined)
    return { reason: `${exec.name} is built only in its image, ${exec.image}.`, remedy: 'Pass --runner auto.' };
  const ways = [
    `Run it on ${describeMachine({ os: exec.os, cpu: exec.cpu, libc: exec.libc })}${exec.runsOn ? `, such as GitHub's ${exec.runsOn}` : ''}`,
    ...(exec.os === 'linux'
      ? [
          containerSupports(exec, 'build')
            ? 'pass --runner auto'
            : `give it an \`image\` ${inScenario(cell)} and pass --runner auto`,
        ]
      : []),
    'lower --depth',
  ];
  return { reason: `this machine cannot run the actions of ${exec.name}.`, remedy: `${ways.join(', or ')}.` };
}

/** The targets with an action that `exec_platform` or `allow` lets land on another kind of machine. */
export function remoteTargets(checkContext: CheckContext): Set<Analysed> {
  const remote = checkContext.spawns.filter(({ platform }) => {
    const { machine } = checkContext.execPlatform(platform);
    return machine !== undefined && !sameMachine(machine, checkContext.observation.machine);
  });
  return new Set(checkContext.nearestBelow(remote.map(({ owner }) => ({ node: owner }))).map(([target]) => target));
}

/**
 * `bazel test` needs the cell's platforms on its command line. With the same flags, it builds nothing a second time.
 * An artifact needs them there too: a batch has other output folders than a plain build, and compilers record those.
 */
export function isAnalysedAlone(cell: Cell, serverGroup: ServerGroup): boolean {
  const { options } = serverGroup.context;
  const { machine } = serverGroup.session.server.options.runner;
  const releases = Boolean(cell.artifacts?.length) && options.depth !== 'resolve';
  const needsPlainBuild = releases || isTestedByBazel(cell, options, machine);
  return options.batch === false || (needsPlainBuild && whyNoBuild(cell, serverGroup) === undefined);
}
