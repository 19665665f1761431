import type { BazelClient } from '../server/session.js';
import { canonical } from '../read/targets.js';
import { keysFlag } from '../unstable/flags.js';

/**
 * For each configuration's hash, its registered toolchains in priority order. Bazel does not promise the format
 * of `dump`. If it changes, the answer is empty, which costs only `explain` and the warnings.
 */
export async function readRegistered(client: BazelClient): Promise<Map<string, string[]>> {
  const registered = new Map<string, string[]>();
  let current: { labels: string[]; groups: number } | undefined;
  await client.dump(['--skyframe=deps', keysFlag('REGISTERED_TOOLCHAINS')], {
    onLine(line) {
      const hash = /^REGISTERED_TOOLCHAINS:.*BuildConfigurationKey\[(\w+)\]/.exec(line)?.[1];
      if (hash) registered.set(hash, (current = { labels: [], groups: 0 }).labels);
      if (!current) return;
      if (/^ *Group \d+:/.test(line) && current.labels.length > 0) current.groups++;
      const label = /^ *CONFIGURED_TARGET:ConfiguredTargetKey\{label=(.*?), config=/.exec(line)?.[1];
      // Later groups are what the toolchains' settings need.
      if (label && current.groups === 0) current.labels.push(canonical(label));
    },
  });
  return registered;
}
