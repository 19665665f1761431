import { describeMachine, hostMachine } from '../../platforms/machine.js';
import type { Platform } from '../../platforms/platform.js';
import { container } from './container.js';
import {
  inOne,
  isMissingCapability,
  type Launcher,
  type LaunchOptions,
  type Ready,
  type MissingCapability,
} from './launcher.js';
import { native } from './native.js';
import { qemuSystem } from './qemu-system.js';
import { qemuUser } from './qemu-user.js';
import { wine } from './wine.js';

/** The ways that need no container, cheapest first. */
const ON_THE_HOST: Launcher[] = [native, qemuUser, wine, qemuSystem];

/** Each way from this machine to the platform, in the order to try them. One is looked at only when it is asked for. */
export async function* waysTo(platform: Platform, options: LaunchOptions): AsyncGenerator<Ready | MissingCapability> {
  let found = false;
  for (const launcher of launchersFor(platform, options)) {
    if (launcher === container && options.runner === 'host' && found) break;
    const way = await launcher(platform, options);
    found ||= way !== undefined;
    if (way) yield way;
  }
  if (found) return;
  yield {
    reason: `nothing on ${describeMachine(hostMachine())} runs programs for ${platform.name}`,
    remedy: `Run \`toolchain-matrix finish\` on ${describeMachine(platform)}${platform.runsOn ? `, such as GitHub's ${platform.runsOn}` : ''}.`,
  };
}

function launchersFor({ os, cpu, image }: Platform, { runner }: LaunchOptions): Launcher[] {
  // The outputs of such a platform may need whatever its image holds.
  if (image !== undefined && os === 'linux') return [container];
  // For another cpu a container is emulated too, and often cannot start a launcher script.
  return runner === 'docker' && cpu === hostMachine().cpu ? [container, ...ON_THE_HOST] : [...ON_THE_HOST, container];
}

/** Why no program for the platform can run here, if so. */
export async function missingCapabilityFor(
  platform: Platform,
  options: LaunchOptions,
): Promise<MissingCapability | undefined> {
  const allMissing: MissingCapability[] = [];
  for await (const way of waysTo(platform, options)) {
    if (!isMissingCapability(way)) return undefined;
    allMissing.push(way);
  }
  return inOne(allMissing);
}
