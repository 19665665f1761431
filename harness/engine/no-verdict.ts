import { machineRemedy } from '../bazel/unstable/machine-faults.js';
import type { CheckContext } from '../analysis/check-context.js';
import type { Cell } from '../matrix/cell.js';
import type { Analysed, Observation } from '../model/observation.js';
import { describeMachine, sameMachine } from '../platforms/machine.js';
import { containerSupports } from '../runners/docker/recipes.js';
import type { ServerGroup } from './batch.js';
import type { RunOptions } from './options.js';

export const ACTIONS_ARE_REMOTE =
  "some actions land on another kind of machine than the cell's exec platform.\nRun with --depth resolve, or in a cell whose exec is that machine.";

/** `undefined` when the station's runner can build the cell. */
export function whyNoBuild(cell: Cell, serverGroup: ServerGroup): string | undefined {
  const { exec } = cell;
  const { runner } = serverGroup.session.server.options;
  if (sameMachine(runner.machine, exec) && (runner.kind === 'docker' || exec.image === undefined)) return undefined;
  const noContainer = serverGroup.context.noContainer.get(cell);
  if (noContainer) return `there is no container for ${exec.name}. ${noContainer}`;
  if (exec.image !== undefined) return `${exec.name} is built only in its image, ${exec.image}.\nPass --runner auto.`;
  const ways = [
    `Run it on ${describeMachine({ os: exec.os, cpu: exec.cpu, libc: exec.libc })}${exec.runsOn ? `, such as GitHub's ${exec.runsOn}` : ''}`,
    ...(exec.os === 'linux'
      ? [containerSupports(exec, 'build') ? 'pass --runner auto' : 'give it an `image` and pass --runner auto']
      : []),
    'lower --depth',
  ];
  return `this machine cannot run the actions of ${exec.name}.\n${ways.join(', or ')}.`;
}

/** The targets with an action that `exec_platform` or `allow` lets land on another kind of machine. */
export function remoteTargets(checkContext: CheckContext): Set<Analysed> {
  const remote = checkContext.spawns.filter(({ platform }) => {
    const { machine } = checkContext.execPlatform(platform);
    return machine !== undefined && !sameMachine(machine, checkContext.observation.machine);
  });
  return new Set(checkContext.nearestBelow(remote.map(({ owner }) => ({ node: owner }))).map(([target]) => target));
}

/** The first fault of the machine that cost a target its verdict. */
export function machineFault({ targets, builds }: Observation): string | undefined {
  const failures = [
    ...targets.flatMap((target) => (target.state === 'failed' ? [target.failure] : [])),
    ...[...builds.values()].flat(),
  ];
  const text = failures.find(({ kind }) => kind === 'environment')?.text;
  if (text === undefined) return undefined;
  const remedy =
    machineRemedy(text) ?? 'Run again. If it happens again, check whether memory ran out, and see the log.';
  return `Bazel could not finish, because of a problem with this machine or its network:\n${text}\n${remedy}`;
}

/** In a native cell `bazel test` runs the tests, unless they are to wait for `finish`. */
export function isTestedByBazel({ testTargets, exec, target }: Cell, { depth = 'run' }: RunOptions): boolean {
  return testTargets !== undefined && exec.name === target.name && depth === 'run';
}

/** `bazel test` needs the cell's platforms on its command line. With the same flags, it builds nothing a second time. */
export function isAnalysedAlone(cell: Cell, serverGroup: ServerGroup): boolean {
  const { options } = serverGroup.context;
  return options.batch === false || (isTestedByBazel(cell, options) && whyNoBuild(cell, serverGroup) === undefined);
}
