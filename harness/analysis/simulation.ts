import { hostUseOf, isDetected, looksAtHost, repositoryAt } from '../model/host-use.js';
import { repositoryOf } from '../model/names.js';
import type { Failure } from '../model/observation.js';
import type { CheckContext } from './check-context.js';

/** Bazel does not log a test for a path or a variable, so only the error's words show that one was missing. */
const MISSING_FROM_MACHINE =
  /xcrun|xcode|\bMSVC\b|Visual (Studio|C\+\+)|vcvars|Windows (SDK|Kits)|Auto-Configuration Error|environment variable|\b[A-Z]+_(HOME|ROOT|VC|VS)\b|\bPATH\b|(^|[\s'"(])(\/(Applications|Library|System|opt|usr)\/|[A-Z]:[\\/])/im;
/** Any machine of that kind would be sent to the same URL. */
const FAILED_DOWNLOAD = /Error downloading|Error in download/;

/** The repository or extension, by its name, that a simulated cell failed on because it is not on the real machine. */
export function needsRealMachine(context: CheckContext, failure: Failure): string | undefined {
  const { hostUses } = context.observation;
  if (!context.simulated) return undefined;
  if (failure.kind === 'toolchain') return nameOfOwner(context, failedDetection(context, failure));
  const { repository, text, kind } = failure;
  if (repository === undefined || FAILED_DOWNLOAD.test(text)) return undefined;
  const { readsPlatform, findsPrograms, runsPrograms, downloads, hostFiles } = hostUseOf(hostUses, repository);
  const usedMachine = findsPrograms || runsPrograms || hostFiles;
  // A rule inside a repository that was made is the machine's doing only if that repository describes the machine.
  const isBound = kind === 'repository' ? usedMachine : isDetected(hostUses, repository);
  const saysSo = (readsPlatform || usedMachine) && !downloads && MISSING_FROM_MACHINE.test(lastError(text));
  return isBound || saysSo ? nameOfOwner(context, repository) : undefined;
}

/** A traceback names files of this machine, whatever went wrong. */
function lastError(text: string): string {
  return text.replace(/^\s*File ".*\n.*/gm, '');
}

/** A repository that searched this machine for programs and then declared no toolchain. The real one may have them. */
function failedDetection({ observation }: CheckContext, { configuration, types = [] }: Failure): string | undefined {
  const { hostUses, names, registeredByRoot } = observation;
  const shown = (label: string): string => repositoryOf(label);
  const candidates = configuration?.candidates ?? [];
  const contributing = new Set(
    candidates.flatMap(({ label, implementation }) => [shown(label), shown(implementation)]),
  );
  return Object.keys(hostUses).find((repository) => {
    const { findsPrograms, runsPrograms, downloads } = hostUses[repository] ?? {};
    const name = names.repository(repository);
    if (!(findsPrograms || runsPrograms) || downloads || repository.includes('%') || contributing.has(name))
      return false;
    const module = /^[^+~]*/.exec(repository)![0];
    const isOfTheRuleset = module !== '' && module !== 'bazel_tools' && types.some((type) => shown(type) === module);
    return isOfTheRuleset || registeredByRoot.some((pattern) => shown(pattern) === name);
  });
}

/** A repository or an extension, as a message names it. */
export function nameOfOwner({ observation }: CheckContext, owner: string | undefined): string | undefined {
  if (owner === undefined) return undefined;
  const [module, extension] = owner.split('%');
  if (extension === undefined) return `@${observation.names.repository(owner)}`;
  return `the module extension ${extension}${module ? ` of @${module}` : ''}`;
}

/** The canonical names of the repositories behind a cell's targets, toolchains and files. */
function repositoriesOf({ nodes }: CheckContext): string[] {
  const found = new Set<string>();
  const met = new Set<unknown>();
  for (const { canonical, toolchains, configuration } of nodes) {
    found.add(repositoryOf(canonical));
    if (met.has(toolchains)) continue;
    met.add(toolchains);
    for (const { type, implementation } of toolchains) {
      const declared = configuration?.candidates?.find(
        (each) => each.type === type && each.implementation === implementation,
      );
      if (declared?.generatedIn) found.add(repositoryAt(declared.generatedIn));
    }
  }
  return [...found];
}

/** Those of a cell's repositories that looked at the host, as `@name`. */
export function hostDependentOf(context: CheckContext): string[] {
  const looking = repositoriesOf(context).filter((each) => looksAtHost(context.observation.hostUses, each));
  return [...new Set(looking.map((each) => nameOfOwner(context, each)!))].sort();
}

/** Those of a simulated cell's repositories that took files from this machine, as `@name`. */
export function withHostFiles(context: CheckContext): string[] {
  if (!context.simulated) return [];
  const taking = repositoriesOf(context).filter((each) => context.observation.hostUses[each]?.hostFiles);
  return taking.map((each) => nameOfOwner(context, each)!).sort();
}
