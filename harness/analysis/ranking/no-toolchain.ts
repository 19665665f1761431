import type { Candidate } from '../../model/candidates.js';
import type { Failure } from '../../model/observation.js';
import { assess, cite, fitsPlatforms, nearest, objections, rank, type Ranked } from './ranking.js';
import type { Raised, CheckContext } from '../check-context.js';

/** A type that had no match: its nearest candidate, and any that would fit but is not in the running. */
export function noToolchain(context: CheckContext, label: string | null, failure: Failure, type: string): Raised {
  const { observation } = context;
  const { configuration } = failure;
  const execPlatform = configuration?.execPlatform ?? observation.execPlatform;
  const targetPlatform = configuration?.platform ?? observation.targetPlatform;
  const ranking = rank(observation, configuration, { type, implementation: null, execPlatform });
  const pair = `exec ${context.execPlatform(execPlatform).name} and target ${context.platform(targetPlatform).name}`;
  const asker = failure.label && failure.label !== label ? `${failure.label}, a dependency of ${label}` : label;
  const { rows, remedy, place, unsupported } = diagnose(context, failure, type, ranking, (each) =>
    assess(observation, each, execPlatform, targetPlatform),
  );
  // Since Bazel 8 a type can carry a message of its own for this case.
  const advice = failure.text
    .split('\n')
    .find((line) => line.trim().startsWith(`${type}: `))
    ?.trim()
    .slice(type.length + 2);
  const details = [
    { name: 'asked by', value: `${asker}, for ${pair}` },
    ...rows,
    ...(advice ? [{ name: 'it says', value: advice }] : []),
  ];
  return {
    check: 'resolves',
    severity: 'error',
    label,
    summary: `${label} finds no toolchain of ${type}`,
    message:
      [
        `No matching toolchains found for the type ${type}, asked for by ${asker}, with ${pair}`,
        ...details.slice(1).map(({ value }) => value),
      ].join('. ') + '.',
    details,
    remedy,
    ...((place ?? failure.place) && { place: place ?? failure.place }),
    ...(unsupported && { unsupportedType: type }),
  };
}

function diagnose(
  context: CheckContext,
  failure: Failure,
  type: string,
  ranking: Ranked[] | undefined,
  judge: (each: Candidate) => Ranked,
) {
  const rows: { name: string; value: string }[] = [];
  if (!ranking) return { rows, remedy: 'Register a toolchain of this type for these platforms.' };
  const near = nearest(ranking);
  const ruledOut = near && objections(near);
  if (!near) rows.push({ name: 'nearest', value: 'No toolchain is registered for this type' });
  else if (ruledOut) rows.push({ name: 'nearest', value: `${cite(near.candidate)} needs ${ruledOut}` });
  else {
    rows.push({
      name: 'nearest',
      value: `${cite(near.candidate)} fits, but no exec platform suits every type and constraint of the target at once`,
    });
    return {
      rows,
      remedy:
        'Give the types a common exec platform, put them in separate exec groups, or loosen exec_compatible_with.',
    };
  }

  const registered = failure.configuration?.candidates ?? [];
  const nameOf = (label: string): string => label.slice(label.lastIndexOf(':'));
  // Most rulesets call their type `toolchain_type`, so then the package must have the same name too.
  const tailOf = (label: string): string => label.slice(label.lastIndexOf('/'));
  const namesakes = registered.filter(
    (each) => each.type !== type && nameOf(each.type) === nameOf(type) && fitsPlatforms(judge(each)),
  );
  const namesake =
    namesakes.find((each) => tailOf(each.type) === tailOf(type)) ??
    (near
      ? undefined
      : (namesakes.find((each) => each.registeredBy !== 'dependency') ??
        namesakes.find(() => nameOf(type) !== ':toolchain_type')));
  const labels = new Set(registered.map(({ label }) => label));
  const unregistered = context.observation.evidence.declared
    .get('all')
    ?.find((each) => each.type === type && !labels.has(each.label) && fitsPlatforms(judge(each)));
  if (unregistered) {
    rows.push({ name: 'unused', value: `${cite(unregistered)} would fit, but is not registered` });
    return {
      rows,
      remedy: `Add register_toolchains("${unregistered.label}") to MODULE.bazel.`,
      place: unregistered.place,
    };
  }
  if (namesake) {
    rows.push({
      name: 'unused',
      value: `${cite(namesake)} would fit, but is registered for ${namesake.type}, another type of the same name`,
    });
    return {
      rows,
      remedy: `Use one label for the type: make the rule ask for ${namesake.type}, or make ${type} an alias of it.`,
    };
  }
  if (near?.settings?.length && fitsPlatforms(near)) {
    return { rows, remedy: 'Set the flag to a value that has a toolchain here, or add a toolchain for this value.' };
  }
  return {
    rows,
    remedy:
      'Register a toolchain for these platforms. If they are not supported, `exclude` the cell or expect it with `fails`.',
    // A type with no toolchain at all is a mistake on every platform.
    unsupported: near !== undefined,
  };
}
