import type Docker from 'dockerode';
import { EnvironmentError, messageOf, ToolchainMatrixError } from '../../basics/errors.js';
import { canonicalCpu } from '../../platforms/catalogue.js';
import { clientFor } from './client.js';
import { enginePlaces, type EnginePlace } from './places.js';

/** A Docker engine that answered. */
export interface Engine {
  docker: Docker;
  /** Where it listens, without any password. */
  address: string;
  /** Reached through a socket or a pipe of this machine, so it probably sees our files. */
  local: boolean;
  version: string;
  cpu: string;
  /** Root in a container is the user outside: rootless Docker and Podman, and Docker Desktop. */
  rootIsUser: boolean;
  /** It runs in a virtual machine, where a mounted folder is slow and may ignore letter case. */
  virtual: boolean;
  /** It has containerd's image store, where one name and one id stand for an image's every platform. */
  multiPlatform: boolean;
}

const ANSWER_SECONDS = 15;

const REASONS: Record<string, string> = {
  ENOENT: 'there is no such socket',
  ECONNREFUSED: 'nothing listens there',
  EACCES: 'permission denied (is your user in the docker group?)',
  ENOTFOUND: 'the host name is unknown',
};

/** The first engine that answers and runs Linux containers. */
export async function findEngine(places = enginePlaces(), signal?: AbortSignal): Promise<Engine> {
  const failures: string[] = [];
  for (const place of places) {
    const timeout = AbortSignal.timeout(ANSWER_SECONDS * 1000);
    try {
      return await greet(place, signal ? AbortSignal.any([signal, timeout]) : timeout);
    } catch (error) {
      signal?.throwIfAborted();
      const reason = timeout.aborted
        ? `no answer in ${ANSWER_SECONDS} s`
        : (REASONS[(error as NodeJS.ErrnoException).code ?? ''] ?? messageOf(error).trim());
      failures.push(`  ${withoutPassword(place.address)} (${place.source}): ${reason}`);
    }
  }
  throw new EnvironmentError(
    ['No Docker engine was found. Tried:', ...failures].join('\n'),
    'Start Docker, or set DOCKER_HOST to an engine that runs. `--runner host` needs none.',
  );
}

async function greet(place: EnginePlace, abortSignal: AbortSignal): Promise<Engine> {
  const { docker, local } = clientFor(place);
  const info = await (docker.info as (options: object) => Promise<Record<string, unknown>>)({ abortSignal });
  if (typeof info?.OSType !== 'string') throw new Error('what answers is not a Docker engine');
  if (info.OSType !== 'linux') throw new Error(`it runs ${info.OSType} containers; switch it to Linux containers`);
  const desktop = String(info.OperatingSystem).includes('Docker Desktop');
  return {
    docker,
    address: withoutPassword(place.address),
    local,
    version: String(info.ServerVersion),
    cpu: canonicalCpu(String(info.Architecture).replace(/^armv7l$/, 'armv7')),
    rootIsUser: desktop || String(info.SecurityOptions).includes('name=rootless'),
    virtual: desktop || process.platform !== 'linux',
    multiPlatform: String(info.DriverStatus).includes('io.containerd.snapshotter'),
  };
}

function withoutPassword(address: string): string {
  return address.replace(/^((?:\w+:\/\/)?[^/:@]+):(?!\/\/).*@/, '$1@');
}

/** What went wrong in a call to the engine, as an error for the user. `doing` follows "while". */
export function engineFailure(engine: Engine, doing: string, cause: unknown): ToolchainMatrixError {
  if (cause instanceof ToolchainMatrixError) return cause;
  const { statusCode, code, path } = cause as NodeJS.ErrnoException & { statusCode?: number };
  const unreachable = !statusCode && !path && /^(ECONN|EPIPE|ENOENT|ETIMEDOUT|EHOST|ENET)/.test(code ?? '');
  return unreachable
    ? engineGone(engine, doing, cause)
    : new EnvironmentError(
        `Docker failed while ${doing}: ${messageOf(cause).trim()}`,
        `Check the log of the engine at ${engine.address}, and the free space on its disk and on this machine's.`,
        { cause },
      );
}

export function engineGone(engine: Engine, doing: string, cause?: unknown): EnvironmentError {
  return new EnvironmentError(
    `The Docker engine at ${engine.address} stopped answering while ${doing}.`,
    'Start it again, then repeat the run.',
    { cause },
  );
}

/** Settles as `work` does, or rejects as soon as `signal` aborts: an engine that hangs must not hold up Ctrl-C. */
export function unlessAborted<T>(signal: AbortSignal | undefined, work: Promise<T>): Promise<T> {
  return new Promise((resolve, reject) => {
    const abort = () => reject(signal?.reason);
    if (signal?.aborted) abort();
    signal?.addEventListener('abort', abort);
    work.then(resolve, reject).finally(() => signal?.removeEventListener('abort', abort));
  });
}
