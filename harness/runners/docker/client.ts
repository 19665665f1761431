import { spawn } from 'node:child_process';
import { existsSync, readFileSync } from 'node:fs';
import { Agent } from 'node:http';
import { Agent as TlsAgent } from 'node:https';
import { join } from 'node:path';
import { Duplex } from 'node:stream';
import Docker from 'dockerode';
import type { EnginePlace } from './places.js';

// dockerode fills whatever we leave out from DOCKER_HOST, which need not be the place that is being tried.
const NOTHING = { host: undefined, port: undefined, ca: undefined, cert: undefined, key: undefined };

/** A client for one place, and whether that place is a socket or a pipe of this machine. Nothing is sent yet. */
export function clientFor({ address, tls }: EnginePlace): { docker: Docker; local: boolean } {
  const socketPath = /^(?:unix|npipe):\/\/(.+)/.exec(address)?.[1];
  if (socketPath) return { docker: new Docker({ ...NOTHING, protocol: 'http', socketPath }), local: true };

  const text = address.includes('://') ? address : `tcp://${address}`;
  const url = URL.canParse(text) ? new URL(text) : undefined;
  if (!url?.hostname || !['tcp:', 'http:', 'https:', 'ssh:'].includes(url.protocol)) {
    throw new Error('not an address such as unix:///path, tcp://host:2376 or ssh://user@host');
  }
  const overSsh = url.protocol === 'ssh:';
  const protocol = !overSsh && (tls || url.protocol === 'https:') ? 'https' : 'http';
  const options = {
    ...NOTHING,
    protocol,
    host: `${protocol}://${url.hostname}`,
    port: url.port || (protocol === 'https' ? 2376 : 2375),
    agent: overSsh ? sshAgent(url) : tls && tlsAgent(tls),
  } as const;
  return { docker: new Docker(options), local: false };
}

function tlsAgent({ folder, verify }: NonNullable<EnginePlace['tls']>): Agent {
  const read = (name: string) => (existsSync(join(folder, name)) ? readFileSync(join(folder, name)) : undefined);
  return new TlsAgent({ ca: read('ca.pem'), cert: read('cert.pem'), key: read('key.pem'), rejectUnauthorized: verify });
}

/** Goes through the ssh program, as the docker CLI does. dockerode's own ssh knows no config and checks no host key. */
function sshAgent({ username, hostname, port }: URL): Agent {
  const args = [
    ...(username ? ['-l', decodeURIComponent(username)] : []),
    ...(port ? ['-p', port] : []),
    ...['-T', '--', hostname.replace(/^\[|\]$/g, ''), 'docker', 'system', 'dial-stdio'],
  ];
  const createConnection = (): Duplex => {
    const ssh = spawn('ssh', args, { windowsHide: true });
    let complaint = '';
    const connection = new Duplex({
      read: () => ssh.stdout.resume(),
      write: (chunk, _encoding, done) => ssh.stdin.write(chunk, () => done()),
      final: (done) => ssh.stdin.end(done),
      destroy: (error, done) => {
        ssh.kill();
        done(error);
      },
    });
    // A broken pipe says less than ssh's own complaint, which follows.
    ssh.stdin.on('error', () => {});
    ssh.stdout.on('data', (chunk) => connection.push(chunk) || ssh.stdout.pause());
    ssh.stderr.on('data', (chunk) => (complaint += chunk));
    ssh.on('error', (error) => connection.destroy(new Error(`cannot start ssh: ${error.message}`)));
    ssh.on('close', (code) => (code ? connection.destroy(new Error(complaint.trim())) : connection.push(null)));
    return connection;
  };
  return Object.assign(new Agent(), { createConnection });
}
