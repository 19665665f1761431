import { isNew } from '../basics/maps.js';
import type { Place } from '../basics/place.js';
import type { Action } from '../observation/actions.js';
import type { Analysed } from '../observation/observation.js';
import { sameMachine } from '../platforms/machine.js';
import type { Platform } from '../platforms/platform.js';
import { nodesFor, scopeOf } from './expected.js';
import { fitsPlatforms, rank } from './ranking.js';
import type { Raised, Subject } from './subject.js';

const CHECK = 'exec-platform';
const HOST = /^@(platforms\/\/host:host|local_config_platform\/\/:host|bazel_tools\/\/tools:host_platform)$/;

/** Every action must land on the cell's exec platform, or where `exec_platform` expects it. */
export function* execPlatform(subject: Subject): Iterable<Raised> {
  const { cell } = subject;
  const expected = new Map<Analysed, Platform[]>();
  for (const entry of cell.expect) {
    if (!entry.execPlatform) continue;
    const scope = scopeOf(subject, entry);
    let runsAny = false;
    for (const target of scope.targets) {
      expected.set(target, [...(expected.get(target) ?? []), entry.execPlatform]);
      const own = target.node.actions.filter(isSpawn);
      const actions =
        own.length > 0 ? own : nodesFor(subject, [target], 'target').flatMap((node) => node.actions.filter(isSpawn));
      runsAny ||= actions.length > 0;
      // One that strayed to a third platform is told of below.
      const stayed = actions.every(({ platform }) => isAtHome(subject, platform));
      if (actions.length > 0 && stayed && !isPlatform(subject, actions[0]!.platform, entry.execPlatform)) {
        yield notThere(subject, target.label, entry.execPlatform, entry.place);
      }
    }
    if (runsAny || !scope.complete) continue;
    const message = `${scope.label ?? 'The build'} runs no program, so \`exec_platform\` cannot hold.`;
    yield {
      check: CHECK,
      severity: 'error',
      label: scope.label,
      message,
      remedy: 'Remove `exec_platform`, or correct `label`.',
      place: entry.place,
    };
  }

  const told = new Set<string>();
  for (const action of subject.spawns.filter(({ platform }) => !isAtHome(subject, platform))) {
    const above = subject.targetsAbove(action.owner);
    // A target that depends on one with an `exec_platform` needs none of its own.
    const owners = above.filter(({ node }) => node === action.owner).flatMap((target) => expected.get(target) ?? []);
    for (const target of above) {
      const allowed = [...(expected.get(target) ?? []), ...owners];
      if (allowed.some((platform) => isPlatform(subject, action.platform, platform))) continue;
      if (isNew(told, `${target.label} ${action.platform}`))
        yield strayed(subject, target.label, action, allowed[0] ?? cell.exec);
    }
  }
}

function isSpawn({ kind }: Action): boolean {
  return kind === 'spawn';
}

/** On the real runner, the host is the cell's exec platform under another label. */
function isAtHome({ seen, simulated }: Subject, label: string): boolean {
  return label === seen.execPlatform || (HOST.test(label) && !simulated);
}

/** A platform with no `label` cannot be one that the workspace registers, so it stands for any with its constraints. */
function isPlatform(subject: Subject, label: string, wanted: Platform): boolean {
  if (wanted.label !== undefined) return subject.actual(wanted.label) === label;
  const { machine } = subject.execPlatform(label);
  const values = new Set(subject.seen.platforms.get(label)?.values.values());
  return (
    machine !== undefined &&
    sameMachine(machine, wanted) &&
    wanted.constraints.every((each) => values.has(subject.actual(each)))
  );
}

function notThere({ cell }: Subject, label: string, wanted: Platform, place: Place): Raised {
  return {
    check: CHECK,
    severity: 'error',
    label,
    summary: `The actions of ${label} stay on the cell's exec platform`,
    message: `The actions of ${label} land on ${cell.exec.name}; the scenario expects ${wanted.name}.`,
    remedy:
      'Register that platform with register_execution_platforms and ask for it with exec_compatible_with, or remove `exec_platform`.',
    place,
  };
}

function strayed(subject: Subject, label: string, action: Action, wanted: Platform): Raised {
  const { seen } = subject;
  const { owner, mnemonic, platform } = action;
  const landed = subject.execPlatform(platform).name;
  const lacking = owner.toolchains
    .filter((use) => use.execPlatform === platform && use.implementation !== null)
    .filter(
      (use) =>
        rank(seen, owner.configuration, { ...use, execPlatform: seen.execPlatform })?.some(fitsPlatforms) === false,
    )
    .map(({ type }) => type);
  const why =
    lacking.length > 0
      ? `No toolchain of ${lacking.join(' or ')} runs on ${subject.cell.exec.name}`
      : `${owner.label}, its rule or an exec group asks for constraints that ${subject.cell.exec.name} lacks`;
  const place = seen.evidence.rules.get(owner)?.place;
  return {
    check: CHECK,
    severity: 'error',
    label,
    summary: `An action of ${label} lands on ${landed}`,
    message: `The ${mnemonic} action of ${owner.label} lands on ${landed}, and not on ${wanted.name}. ${why}.`,
    details: [
      { name: 'action', value: `${mnemonic} of ${owner.label} lands on ${landed}, and not on ${wanted.name}` },
      { name: 'why', value: why },
    ],
    remedy: `${lacking.length > 0 ? 'Register a toolchain for this exec platform' : 'Give the exec platform those `constraints`'}. If the action is meant to run remotely, say so with \`exec_platform\`.`,
    ...(place && { place }),
    hostBound: HOST.test(platform),
  };
}
