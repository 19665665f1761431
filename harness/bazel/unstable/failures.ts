import { getOrMake } from '../../basics/maps.js';
import type { Failure } from '../../model/observation.js';
import type { BuildEvent, EventId } from '../read/events.js';
import { machineRemedy } from './machine-faults.js';
import type { Model } from '../read/model.js';
import { ROOT } from '../probes/packages.js';
import { canonical } from '../read/targets.js';
import type { CallResult } from '../server/server.js';
import { repositoryOf } from '../../model/names.js';
import { ownerIn } from './repository-log.js';
import type { Wording } from '../read/wording.js';

const LOCATION = /^((?:[A-Za-z]:)?[^:\n]+(?::\d+){0,2}): /;
const NO_TOOLCHAIN =
  /(?:No matching toolchains found for types|Unable to find an execution platform for toolchains)(.*?)(?:To debug|and target platform|$)/s;

/** Why each probe of one call could not be analysed. The events name one root cause, and stderr has the words. */
export class AnalysisFailures {
  private readonly causes = new Map<string, EventId | undefined>();
  private readonly descriptions = new Map<string, string>();
  private readonly failures = new Map<string, Failure>();
  /** The failed resolution of each configured target, so that thousands of failures need no search. */
  private readonly errorOf = new Map<string, string>();
  private readonly cycles = new Map<string, Failure | undefined>();
  private readonly errors: string[];
  readonly configured = new Set<string>();

  constructor(
    { events, stderr }: CallResult,
    private readonly model: Model,
  ) {
    for (const event of events) this.add(event);
    this.errors = [...new Set(stderr.errors)].sort();
    for (const error of this.errors) {
      const resolving = /While resolving toolchains for target (\S+) \(([\da-f]{7})/.exec(error);
      if (resolving) this.errorOf.set(`${canonical(resolving[1]!)} ${resolving[2]}`, error);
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
    return getOrMake(this.failures, JSON.stringify(cause), () => {
      const { label = '', configuration } = cause?.configuredLabel ?? cause?.unconfiguredLabel ?? {};
      const failure = failureOf(this.words(cause, label, configuration?.id), this.model, wording);
      return {
        ...failure,
        ...(label && !label.startsWith('//external:') && !label.includes(ROOT) && { label: this.model.show(label) }),
        ...(!failure.repository && label.startsWith('@') && { repository: repositoryOf(label) }),
        ...(configuration && { configuration: this.model.configuration(configuration.id) }),
      };
    });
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
          ? [{ failure: failureOf(error, this.model, wording), score: Math.max(...scores) }]
          : [];
      });
      return found.sort((a, b) => b.score - a.score || (a.failure.text < b.failure.text ? -1 : 1))[0]?.failure;
    });
  }

  private words(cause: EventId | undefined, label: string, hash = ''): string {
    const resolving = this.errorOf.get(`${canonical(label)} ${hash.slice(0, 7)}`);
    if (resolving) return resolving;
    const description = this.descriptions.get(JSON.stringify(cause))?.replace(/^[\w.$]+Exception: /, '');
    const sign = description?.split('\n')[0]?.trim() || label;
    const ours = (error: string) => Number(error.includes(`'//${ROOT}`) || error.includes(`${ROOT}/labels/`));
    // The one that says who named the label tells the most.
    const [best] = this.errors
      .filter((error) => error.includes(sign))
      .sort(
        (a, b) =>
          ours(a) - ours(b) || Number(/referenced by|depends on/.test(b)) - Number(/referenced by|depends on/.test(a)),
      );
    const text = (best && (!description || !ours(best)) ? best : description) ?? this.errors.slice(0, 3).join('\n');
    if (!/module extension|package is in error|contains errors|error loading package/i.test(text)) return text;
    // What an extension or a BUILD file said is in an error of its own.
    const said = this.errors.filter(
      (error) => /Traceback/.test(error) && !/ in \S+ rule |fetch of repository/.test(error),
    );
    return [text, ...said.slice(0, 1)].join('\n');
  }
}

/** One error of Bazel's as a failure. */
export function failureOf(error: string, model: Model, wording: Wording): Failure {
  const location = LOCATION.exec(error)?.[1];
  const place =
    location && /[/\\]/.test(location) && !/^(no such|Error|in )/.test(location) ? wording.place(location) : undefined;
  const text = wording.text(place || location?.includes(ROOT) ? error.slice(location!.length + 2) : error);
  const base = { text, ...(place && { place }) };
  if (text.includes('cycle in dependency graph')) {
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
  // A rule's own `fail` may say anything.
  if (!/^in \S+ rule /.test(text) && machineRemedy(text)) return { ...base, kind: 'environment' };
  if (/failed to fetch|fetch of repository|module extension/.test(text))
    return { ...base, kind: 'repository', repository: ownerIn(error) };
  if (!/no such (target|package)|no targets found/.test(text)) return { ...base, kind: 'other' };
  const referrer = /and referenced by '([^']+)'/.exec(text)?.[1];
  return { ...base, kind: 'missing', ...(referrer && { referrer }) };
}
