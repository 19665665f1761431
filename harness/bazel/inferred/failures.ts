import { getOrMake } from '../../basics/maps.js';
import type { Configuration } from '../../model/graph.js';
import type { HostUses } from '../../model/host-use.js';
import type { Failure } from '../../model/observation.js';
import type { BuildEvent, EventId } from '../server/events.js';
import { isMachineFault } from '../unstable/machine-faults.js';
import type { Model } from '../read/model.js';
import { ROOT } from '../packages/packages.js';
import { canonical } from '../read/targets.js';
import type { CallResult } from '../server/server.js';
import { repositoryOf } from '../../model/names.js';
import { framesIn, withCause } from '../unstable/causes.js';
import { failedOwnerIn } from '../unstable/repository-log.js';
import type { Wording } from '../read/wording.js';
import { NOT_A_PLATFORM } from './broken-platforms.js';
import { SELECT_KEYS_FAIL } from './select-keys.js';

const LOCATION = /^((?:[A-Za-z]:)?[^:\n]+(?::\d+){0,2}): /;
const OF_A_TARGET = /While resolving toolchains for target (\S+) \(([\da-f]{7})|: in .*?\S+ rule (\S+): /;
const NO_TOOLCHAIN =
  /(?:No matching toolchains found for types|Unable to find an execution platform for toolchains)(.*?)(?:To debug|and target platform|$)/s;

/** Before Bazel 9, its own C++ rules ask for their type as an optional one, and then fail with these words. */
const NO_CC_TOOLCHAIN =
  /File "\/virtual_builtins_bzl\/.*\nError in fail: Unable to find a CC toolchain using toolchain resolution/;

const MISSING =
  /No repository visible as '([^']+)'|no such target '([^']+)'|no such package '([^']*)': BUILD file not found|no targets found beneath '([^']+)'|[Rr]epository '([^']+)' is not defined|rule '([^']+)' does not exist/;

/** Why each probe of one call could not be analysed. The events name one root cause, and stderr has the words. */
export class AnalysisFailures {
  private readonly causes = new Map<string, EventId | undefined>();
  private readonly descriptions: Map<string, string>;
  private readonly reasons: Map<string, string>;
  private readonly failures = new Map<string, Failure>();
  /** The errors of each target, so that thousands of failures need no search. Only a failed resolution has a hash. */
  private readonly errorsOf = new Map<string, { error: string; hash?: string }[]>();
  private readonly cycles = new Map<string, Failure | undefined>();
  private readonly errors: string[];
  readonly configured = new Set<string>();

  /** `asked` is from `readSelectKeys` and `readBrokenPlatforms`. Bazel does not repeat all that it said in an `earlier` call. */
  constructor(
    { events, stderr }: CallResult,
    private readonly model: Model,
    private readonly uses: HostUses,
    private readonly asked: { selectKeys: Map<string, Set<string>>; platforms: Map<string, string> },
    earlier?: AnalysisFailures,
  ) {
    this.descriptions = new Map(earlier?.descriptions);
    this.reasons = new Map([...stderr.reasons].map(([probe, reason]) => [canonical(probe), reason]));
    for (const event of events) this.add(event);
    this.errors = [...new Set([...stderr.errors, ...(earlier?.errors ?? [])])].sort();
    for (const error of this.errors) {
      const [, resolved, hash, label = resolved] = OF_A_TARGET.exec(error.split('\n', 1)[0]!) ?? [];
      if (label) getOrMake(this.errorsOf, canonical(label), () => []).push({ error, hash });
    }
  }

  private add({ id, aborted, configured, children }: BuildEvent): void {
    const probe = id.targetConfigured && !id.targetConfigured.aspect && canonical(id.targetConfigured.label);
    if (probe && configured) this.configured.add(probe);
    else if (probe && /_FAILURE$/.test(aborted?.reason ?? '')) this.causes.set(probe, children?.[0]);
    else if (aborted?.description) this.descriptions.set(JSON.stringify(id), aborted.description);
  }

  has(probe: string): boolean {
    return this.causes.has(probe);
  }

  /** `platforms` are the labels of the probe's cell's. */
  of(probe: string, wording: Wording, platforms: { exec: string; target: string }): Failure {
    const cause = this.causes.get(probe);
    const cycle = cause?.unconfiguredLabel && this.cycleAt(cause.unconfiguredLabel.label, wording, platforms);
    if (cycle) return cycle;
    const reason = this.reasons.get(probe);
    return getOrMake(this.failures, JSON.stringify([cause, reason]), () => {
      const { label: blamed = '', configuration } = cause?.configuredLabel ?? cause?.unconfiguredLabel ?? {};
      const direct = this.words(cause, blamed, configuration?.id) ?? reason;
      const platform =
        direct === undefined && blamed.includes(ROOT)
          ? [platforms.target, platforms.exec].find((each) => this.aboutPlatform(each))
          : undefined;
      const said = platform ? this.aboutPlatform(platform) : direct;
      const within = configuration && this.model.configuration(configuration.id);
      const key = SELECT_KEYS_FAIL.test(said ?? '') ? this.failedKey(blamed, within) : undefined;
      const [label, own] = [key?.label ?? blamed, key?.configuration ?? within];
      const text =
        key?.error ??
        said ??
        `Bazel did not say why ${blamed || 'it'} fails. A server that is kept may say it only once.`;
      const failure = failureOf(withCause(text, this.errors), wording, this.uses);
      return {
        ...failure,
        ...(label && !label.startsWith('//external:') && !label.includes(ROOT) && { label: this.model.show(label) }),
        ...(platform && { platform: wording.text(platform) }),
        ...(key && { selectOf: this.model.show(blamed) }),
        ...(!failure.repository && /^@+[^@/]/.test(label) && { repository: repositoryOf(label) }),
        ...(own && { configuration: own, unmatchedTypes: this.model.unmatchedTypes.get(own.platform ?? '') }),
      };
    });
  }

  /** Where a platform is missing or broken, Bazel blames the probe that names it, and its errors name the platform. */
  private aboutPlatform(platform: string): string | undefined {
    const about = this.errors.filter((error) =>
      this.model
        .show(error)
        .split(/:?\s|'/)
        .includes(platform),
    );
    const best =
      about.find((error) => MISSING.test(error)) ??
      [...this.asked.platforms].find(([label]) => this.model.show(label) === platform)?.[1] ??
      about.find((error) => !NOT_A_PLATFORM.test(error)) ??
      about[0];
    return best?.replace(/(?<=: )[\w.$]+Exception: /, '');
  }

  /** The error behind a condition of a target's `select()`. The condition's hash differs where Bazel trims test options. */
  private failedKey(target: string, within?: Configuration) {
    const found = [...(this.asked.selectKeys.get(canonical(target)) ?? [])].flatMap((label) =>
      (this.errorsOf.get(label) ?? []).map(({ error, hash }) => {
        return { label, error, configuration: hash ? this.model.configuration(hash) : undefined };
      }),
    );
    const isAlike = (other?: Configuration): boolean =>
      (['platform', 'execPlatform', 'isTool'] as const).every((part) => other && other[part] === within?.[part]);
    return (
      found.find(({ configuration }) => configuration && configuration === within) ??
      found.find(({ configuration }) => isAlike(configuration)) ??
      found.find(({ configuration }) => !configuration)
    );
  }

  /** Bazel tells a cycle for only some of the probes that lead to it, and the event names a member but no configuration. */
  private cycleAt(
    label: string,
    wording: Wording,
    { exec, target }: { exec: string; target: string },
  ): Failure | undefined {
    return getOrMake(this.cycles, [label, exec, target].join(' '), () => {
      const found = this.errors.flatMap((error) => {
        const members = [...error.matchAll(/^(?:\.->|\| {2}) (\S+) \((\w+)\)/gm)].filter(
          ([, each]) => canonical(each!) === canonical(label),
        );
        const configurations = members.map(([, , hash]) => this.model.configuration(hash!));
        const scores = configurations.map(
          ({ execPlatform, platform }) => Number(execPlatform === exec) * (2 + Number(platform === target)),
        );
        return members.length > 0
          ? [{ failure: failureOf(error, wording, this.uses), score: Math.max(...scores) }]
          : [];
      });
      return found.sort((a, b) => b.score - a.score || (a.failure.text < b.failure.text ? -1 : 1))[0]?.failure;
    });
  }

  /** Only what is about this cause: the other errors of the call are other targets'. */
  private words(cause: EventId | undefined, label: string, hash = ''): string | undefined {
    const own = this.errorsOf.get(canonical(label)) ?? [];
    const resolving = own.find((each) => each.hash === hash.slice(0, 7));
    if (resolving) return resolving.error;
    const description = this.descriptions.get(JSON.stringify(cause))?.replace(/^[\w.$]+Exception: /, '');
    const ours = (error: string) => Number(error.includes(`'//${ROOT}`) || error.includes(`${ROOT}/labels/`));
    const namesReferrer = (error: string) => Number(/referenced by|depends on/.test(error));
    // The errors of two repositories may start alike, or be the same except for the name.
    const repository = label.startsWith('//external:') ? label.slice('//external:'.length) : repositoryOf(label);
    const namesRepository = (error: string) => Number(repository !== '' && error.includes(`${repository}//`));
    // A label may be the start of another.
    const has = (error: string, sign: string) =>
      error
        .split(sign)
        .slice(1)
        .some((rest) => !/^[\w/+-]/.test(rest));
    // Behind a toolchain type, a repository that fails has no description, and may only load from the one at fault.
    const unfetched = repository && `in repository @@${repository} which failed to fetch`;
    const matching = [description?.trim(), description?.split('\n')[0]?.trim() || label, unfetched]
      .map((sign) => (sign ? this.errors.filter((error) => has(error, sign)) : []))
      .find(({ length }) => length > 0);
    // The one that says who named the label tells the most.
    const [best] = (matching ?? []).sort(
      (a, b) => ours(a) - ours(b) || namesRepository(b) - namesRepository(a) || namesReferrer(b) - namesReferrer(a),
    );
    return best && (!description || !ours(best)) ? best : description;
  }
}

/** One error of Bazel's as a failure. */
export function failureOf(error: string, wording: Wording, uses: HostUses): Failure {
  const location = LOCATION.exec(error)?.[1];
  const place =
    location && /[/\\]/.test(location) && !/^(no such|[Ee]rror|in |invalid |package contains)/.test(location)
      ? wording.place(location)
      : undefined;
  const text = wording.text(place || location?.includes(ROOT) ? error.slice(location!.length + 2) : error);
  // The user's own line comes before a ruleset's.
  const places = [...framesIn(error).map(wording.place), place];
  const best = places.find((each) => each && !each.file.startsWith('@')) ?? place;
  const base = { text, ...(best && { place: best }) };
  if (/cycle in dependency graph[^]*^\.->/m.test(text)) {
    const members = [...text.slice(text.indexOf('\n.->')).matchAll(/^(?:\.->|\| {2}) (\S+)/gm)].map(
      ([, label]) => label!,
    );
    const ring = [...new Set(members.filter((label) => label.includes('//')))];
    // Where Bazel enters the ring, and so the line that it names, depends on who came first.
    const start = ring.indexOf(ring.toSorted()[0]!);
    const cycle = [...ring.slice(start), ...ring.slice(0, start)];
    return { kind: 'cycle', cycle, text: `cycle in dependency graph: ${[...cycle, cycle[0]].join(' → ')}` };
  }
  const types = NO_TOOLCHAIN.exec(text)?.[1]?.match(/(?<=^|[\s,[])(?:@[\w.+~-]*)?\/\/[^\s,\]]*[^\s,\].:]/gm);
  if (types) return { ...base, kind: 'toolchain', types: [...new Set(types)].sort() };
  if (NO_CC_TOOLCHAIN.test(text))
    return { ...base, kind: 'toolchain', types: ['@bazel_tools//tools/cpp:toolchain_type'] };
  // A package that fails to load declares nothing.
  const isUnloaded = /not declared in package[^]*^Traceback/m.test(text);
  const absent = isUnloaded ? undefined : MISSING.exec(text)?.slice(1).find(Boolean);
  if (absent === undefined && isMachineFault(error, uses)) return { ...base, kind: 'environment' };
  if (/failed to fetch|fetch of repository|module extension/.test(text))
    return { ...base, kind: 'repository', repository: failedOwnerIn(error) };
  if (absent === undefined) return { ...base, kind: 'other' };
  const referrer = /and referenced by '([^']+)'/.exec(text)?.[1];
  return { ...base, kind: 'missing', absent, ...(referrer && { referrer }) };
}
