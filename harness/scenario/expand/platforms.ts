import { closest, suggest } from '../../basics/suggest.js';
import { canonicalCpu, canonicalName, canonicalOs, CATALOGUE } from '../../platforms/catalogue.js';
import type { Platform } from '../../platforms/platform.js';
import { CPU_VALUES, OS_VALUES } from '../schema/constraint-values.js';
import type { RawPlatform } from '../schema/schema.js';
import type { Path, Source } from '../yaml/source.js';

export const PLATFORM_FIELDS = ['name', 'os', 'cpu', 'libc'] as const;

/** A name, or a glob on names, in the one spelling that all its variants share. */
export function foldName(name: string): string {
  return name
    .toLowerCase()
    .replace(/(?<![a-z0-9])(amd64|x64|x86-64)(?![a-z0-9])/g, 'x86_64')
    .replace(/(?<![a-z0-9])arm64(?![a-z0-9])/g, 'aarch64');
}

/** The platforms that one scenario knows: the catalogue as it refines it, and its own. */
export class KnownPlatforms {
  readonly #written = new Map<string, [typed: string, RawPlatform]>();
  readonly #platforms = new Map<string, Platform>();
  /** Some name could not be understood, so what depends on platforms cannot be checked. */
  unsure: boolean;

  constructor(
    private readonly source: Source,
    written: Record<string, RawPlatform> | undefined,
  ) {
    this.unsure = source.isDamaged(['platforms']);
    for (const [typed, platform] of Object.entries(written ?? {})) {
      const path = ['platforms', typed];
      const twin = this.#written.get(keyOf(typed))?.[0];
      if (twin !== undefined)
        source.reportKey(path, `"${typed}" and "${twin}" are one platform.`, 'Join the two entries.');
      else this.#written.set(keyOf(typed), [typed, platform]);
      if (!/^[A-Za-z0-9][\w.+-]*$/.test(typed)) {
        source.reportKey(path, `"${typed}" cannot name a platform.`, 'Use letters, digits and . _ + - only.');
      }
    }
    for (const key of [...CATALOGUE.map(({ name }) => keyOf(name)), ...this.#written.keys()]) this.#resolve(key, []);
  }

  get all(): Platform[] {
    return [...this.#platforms.values()];
  }

  /** The platform that `typed` names. For an unknown name, reports it and goes on with the likeliest. */
  find(typed: string, path: Path): Platform {
    return this.#resolve(this.#keyFor(typed, path), []) ?? blank(typed);
  }

  #keyFor(typed: string, path: Path): string {
    const key = keyOf(typed);
    if (this.#platforms.has(key) || this.#written.has(key) || builtIn(key)) return key;
    const names = [...CATALOGUE.map(({ name }) => name), ...[...this.#written.values()].map(([name]) => name)];
    const likely = closest(typed, names) ?? closest(key, names);
    const remedy = /[,\s]/.test(typed.trim())
      ? `To give several, write a list: [${typed
          .trim()
          .split(/[,\s]+/)
          .join(', ')}].`
      : `${suggest(likely ?? typed, names)} A platform of your own goes under "platforms".`;
    this.source.report(path, `Unknown platform "${typed}".`, remedy);
    if (likely === undefined) this.unsure = true;
    return keyOf(likely ?? typed);
  }

  #resolve(key: string, chain: string[]): Platform | undefined {
    const entry = this.#written.get(key);
    const platform = this.#platforms.get(key) ?? (entry ? this.#define(key, ...entry, chain) : builtIn(key));
    if (platform) this.#platforms.set(key, platform);
    return platform;
  }

  #define(key: string, typed: string, written: RawPlatform, chain: string[]): Platform {
    const path = ['platforms', typed];
    const name = builtIn(key)?.name ?? typed;
    let parent = builtIn(key);
    if (written.extends !== undefined && !(parent && keyOf(written.extends) === key)) {
      const parentKey = this.#keyFor(written.extends, [...path, 'extends']);
      if ([...chain, key].includes(parentKey) || chain.length > 100) {
        const circle = [...chain, key]
          .slice([...chain, key].indexOf(parentKey))
          .map((link) => this.#written.get(link)![0]);
        const message = `"extends" never ends: ${[...circle, written.extends].join(' → ')}.`;
        this.source.report(
          [...path, 'extends'],
          message,
          'Let one of them extend a built-in platform, or give it os and cpu.',
        );
        this.unsure = true;
      } else parent = this.#resolve(parentKey, [...chain, key]);
    } else if (!parent && !(written.os && written.cpu) && !this.source.isDamaged(path)) {
      const likely = closest(
        typed,
        CATALOGUE.map((platform) => platform.name),
      );
      const remedy = `${likely ? `Did you mean "${likely}"? Otherwise give` : 'Give'} it "extends", or both "os" and "cpu".`;
      this.source.reportKey(path, `"${typed}" is not a built-in platform, and does not say what it is.`, remedy);
      this.unsure = true;
    }
    const platform = derive(parent ?? blank(name), name, written);
    check(this.source, path, written, platform);
    return platform;
  }
}

const keyOf = (typed: string): string => foldName(canonicalName(typed));
const builtIn = (key: string): Platform | undefined => CATALOGUE.find(({ name }) => foldName(name) === key);
const blank = (name: string): Platform => ({ name, os: '', cpu: '', constraints: [], vars: {} });

function derive(parent: Platform, name: string, written: RawPlatform): Platform {
  const os = written.os === undefined ? parent.os : canonicalOs(written.os);
  const cpu = written.cpu === undefined ? parent.cpu : canonicalCpu(written.cpu);
  const libc = (written.libc ??
    (written.glibc ? 'glibc' : os === parent.os ? parent.libc : undefined)) as Platform['libc'];
  const sameSystem = os === parent.os && libc === parent.libc;
  // A runner, an image and a platform() each stand for one machine, and say nothing of another.
  const kept: Partial<Platform> = sameSystem && cpu === parent.cpu ? parent : {};
  const platform: Platform = {
    name,
    os,
    cpu,
    libc,
    glibc: written.glibc ?? (sameSystem ? parent.glibc : undefined),
    base: kept.base,
    constraints: written.label ? [] : [...new Set([...parent.constraints, ...(written.constraints ?? [])])],
    label: written.label ?? kept.label,
    vars: { ...parent.vars, ...written.vars },
    image: written.image ?? kept.image,
    runsOn: written.runs_on ?? kept.runsOn,
  };
  return Object.fromEntries(Object.entries(platform).filter(([, value]) => value !== undefined)) as unknown as Platform;
}

function check(source: Source, path: Path, written: RawPlatform, platform: Platform): void {
  for (const [key, values] of [
    ['os', OS_VALUES],
    ['cpu', CPU_VALUES],
  ] as const) {
    if (written[key] === undefined || platform.label || values.includes(platform[key])) continue;
    const remedy = `${suggest(written[key], values)} For one of your own, give the platform a "label".`;
    source.report([...path, key], `@platforms has no ${key} "${written[key]}".`, remedy);
  }
  if (written.glibc && platform.libc === 'musl') {
    source.reportKey([...path, 'glibc'], 'A musl platform has no glibc version.', 'Remove "glibc" or "libc".');
  }
  if (platform.label && written.constraints?.length) {
    const message = `${platform.label} is used as it is, so "constraints" would have no effect.`;
    source.reportKey([...path, 'constraints'], message, 'Add them to that platform(), or remove "label".');
  }
  for (const name of Object.keys(written.vars ?? {})) {
    if (PLATFORM_FIELDS.some((field) => field === name)) {
      source.reportKey(
        [...path, 'vars', name],
        `Every platform has a .${name} already.`,
        'Give this variable another name.',
      );
    }
  }
}
