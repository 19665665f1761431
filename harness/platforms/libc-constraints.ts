import type { Machine } from './platform.js';

type Libc = Pick<Machine, 'libc' | 'glibc'>;

/** platforms_contrib has one value for each version, and a platform has all those up to its own. */
const AT_LEAST = /\/libc\/(glibc|musl):at_least_(\d+\.\d+)_available$/;
/** `@zig_sdk//libc:gnu.2.28` of hermetic_cc_toolchain, `@llvm//constraints/libc:musl`, and the like. */
const NAMED = /[:_-](gnu|glibc|musl)(?:[._-]?(\d+[._]\d+))?$/;

const minorOf = (version: string): number => Number(version.split('.')[1]);

/** The libc that a platform's constraints name. `values` has the value of each setting. Empty for none, or for both. */
export function libcOf(values: Map<string, string>): Libc {
  const named = [...values].flatMap(([setting, value]) => {
    const isAboutLibc = /libc(?![a-z+])|musl/.test(setting + value);
    const [, family, version] = AT_LEAST.exec(value) ?? (isAboutLibc ? NAMED.exec(value) : null) ?? [];
    return family
      ? [{ libc: family === 'musl' ? ('musl' as const) : ('glibc' as const), version: version?.replace('_', '.') }]
      : [];
  });
  const families = new Set(named.map(({ libc }) => libc));
  const [libc] = families;
  if (libc === undefined || families.size > 1) return {};
  const [glibc] = named.flatMap(({ version }) => version ?? []).sort((a, b) => minorOf(b) - minorOf(a));
  return libc === 'glibc' && glibc ? { libc, glibc } : { libc };
}

/** Those of platforms_contrib's constraint values that hold on a machine. With no version, all of its libc do. */
export function libcConstraintsOf({ libc, glibc }: Libc, available: string[]): string[] {
  return available.filter((label) => {
    const [, family, version = ''] = AT_LEAST.exec(label) ?? [];
    return family !== undefined && family === libc && (!glibc || minorOf(version) <= minorOf(glibc));
  });
}
