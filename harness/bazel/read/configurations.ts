import { EnvironmentError } from '../../basics/errors.js';
import type { BazelClient } from '../server/session.js';
import { fromByteString } from '../unstable/encoding.js';
import { canonical } from './targets.js';

/** A configuration's options, as text. Labels are canonical. */
export interface Options {
  hash: string;
  isTool: boolean;
  platform?: string;
  execPlatform?: string;
  extraToolchains: string[];
  values: Map<string, string>;
}

interface Dumped {
  configHash: string;
  isExec?: boolean;
  fragmentOptions: { options: Record<string, string> }[];
}

/** Every configuration that the server has met. */
export async function readConfigurations(client: BazelClient): Promise<Options[]> {
  let text = '';
  const { ok, stderr } = await client.config(['--dump_all', '--output=json'], {
    onLine: (line) => (text += fromByteString(line)),
  });
  if (!ok || !text.startsWith('[')) {
    throw new EnvironmentError(`Bazel could not list its configurations:\n${stderr.complaint}`, 'Run again.');
  }
  return (JSON.parse(text) as Dumped[]).map(({ configHash, isExec, fragmentOptions }) => {
    const entries = fragmentOptions.flatMap(({ options }) => Object.entries(options));
    const values = new Map(entries.map(([name, value]) => [/^[@/]/.test(name) ? canonical(name) : name, value]));
    const [platform] = listOf(values.get('platforms')).map(canonical);
    const host = values.get('host_platform');
    return {
      hash: configHash,
      isTool: isExec ?? values.get('is exec configuration') === 'true',
      platform,
      execPlatform: host && canonical(host),
      extraToolchains: listOf(values.get('extra_toolchains')),
      values,
    };
  });
}

/** Java's way to print a list. */
export function listOf(text = '[]'): string[] {
  return text.slice(1, -1).split(', ').filter(Boolean);
}
