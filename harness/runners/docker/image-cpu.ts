import type { IncomingMessage } from 'node:http';
import type Docker from 'dockerode';
import { extract } from 'tar-stream';
import { EnvironmentError } from '../../basics/errors.js';
import { CONTAINER_CPUS } from './cpus.js';
import type { Request } from './request.js';

/**
 * Judges an image by the header of its /bin/sh. The engine's record of it may be wrong, and `uname` describes the
 * kernel, not of the programs.
 */
export async function assertImageCpu(request: Request, container: Docker.Container, image: string): Promise<void> {
  const { platform, cpu } = request;
  const header = await readStart(container, '/bin/sh');
  if (header?.toString('latin1', 0, 4) !== '\x7fELF' || header.length < 20) {
    throw new EnvironmentError(
      `The image ${image} has no /bin/sh that is a Linux program.`,
      `Give ${platform.name} an image with a shell, such as the :debug tag of a distroless one.`,
    );
  }
  const machine = header[5] === 2 ? header.readUInt16BE(18) : header.readUInt16LE(18);
  if (machine === cpu.elfMachine) return;
  const found = CONTAINER_CPUS.find(({ elfMachine }) => elfMachine === machine)?.cpu ?? `ELF machine ${machine}`;
  throw new EnvironmentError(
    `The image ${image} holds ${found} programs, but ${platform.name} is ${cpu.cpu}.`,
    `Give ${platform.name} an image, or a base, that is made for ${cpu.cpu}.`,
  );
}

async function readStart(container: Docker.Container, path: string, followed = false): Promise<Buffer | undefined> {
  let response: IncomingMessage;
  try {
    response = (await container.getArchive({ path })) as IncomingMessage;
  } catch (error) {
    if ((error as { statusCode?: number }).statusCode === 404) return undefined;
    throw error;
  }
  const entries = extract();
  const chunks: Buffer[] = [];
  response.on('error', (error) => entries.destroy(error)).pipe(entries as unknown as NodeJS.WritableStream);
  for await (const entry of entries) for await (const chunk of entry) chunks.push(chunk as Buffer);
  // The engine follows a chain of links to its end, but only in this header.
  const stat = Buffer.from(String(response.headers['x-docker-container-path-stat']), 'base64').toString();
  const { linkTarget } = JSON.parse(stat) as { linkTarget?: string };
  return chunks.length === 0 && linkTarget && !followed
    ? readStart(container, linkTarget, true)
    : Buffer.concat(chunks);
}
