import { platformConfigs } from '../bazel/rc/configs.js';
import { readPlatformTargets } from '../bazel/read/own-platforms.js';
import type { Session } from '../bazel/server/session.js';
import type { Cell } from '../matrix/cell.js';
import { hostMachine } from '../platforms/machine.js';

/** Where workspaces keep their platforms. An audit of a few targets must not load a whole monorepo to find them. */
const USUAL_PLACES = ['//:all', ...['platforms', 'bazel/platforms', 'tools/platforms'].map((path) => `//${path}/...`)];

/** The labels of a workspace's own `platform()` targets, and its configs that choose one. */
export interface FoundPlatforms {
  labels: string[];
  configs: string[];
}

/** `session` has just analysed `cell`, so its packages are loaded already. */
export async function findPlatforms(session: Session, cell: Cell, flags: string[]): Promise<FoundPlatforms> {
  const { os } = hostMachine();
  const wildcards = cell.buildTargets.filter((pattern) => /^\/\/(.*\/)?\.\.\./.test(pattern));
  const patterns = wildcards.includes('//...') ? ['//...'] : [...wildcards, ...USUAL_PLACES];
  const { targets } = await readPlatformTargets(session.with(flags, os), patterns, 'platform');
  const labels = targets.filter(({ platform }) => platform?.os && platform.cpu).map(({ label }) => label);
  return { labels, configs: platformConfigs(cell.workspace, os) };
}
