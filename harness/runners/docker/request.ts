import { EnvironmentError } from '../../basics/errors.js';
import type { Platform } from '../../platforms/platform.js';
import type { ContainerCpu } from './cpus.js';
import type { Engine } from './engine.js';
import type { Role } from './recipes.js';

export interface DockerRunnerOptions {
  platform: Platform;
  role: Role;
  /** Folders of this machine that must be readable inside. Those in our cache may be only once they are shared. */
  folders: string[];
  /** Stops the opening, or later removes the container. */
  signal?: AbortSignal;
  /** One short line for each slow step. */
  onProgress?(text: string): void;
  /** All that a pull or an image build prints, in pieces that bring their own line ends. */
  onLog?(text: string): void;
  /** Default: what `findEngine` gives. */
  engine?: Engine;
}

/** The options, with what every step of the opening needs to know. */
export interface Request extends DockerRunnerOptions {
  engine: Engine;
  cpu: ContainerCpu;
}

/** How the engine, its runtime and its init each say that a program is for another cpu. */
export const CANNOT_EXECUTE = /exec format error/i;

export function needsEmulator({ engine, platform, cpu }: Request, image: string): EnvironmentError {
  return new EnvironmentError(
    `The ${engine.cpu} engine at ${engine.address} cannot run the programs of ${image}, the image for ${platform.name}.`,
    `Use an engine on ${cpu.cpu}, or give this one emulators: \`apt-get install qemu-user-static binfmt-support\`.`,
  );
}
