import { querySet } from '../packages/starlark.js';
import { canonical } from '../read/targets.js';
import type { BazelClient } from '../server/session.js';

/** All that a warm server says of a platform that cannot be analysed. */
export const NOT_A_PLATFORM = /Target (\S+) was referenced as a platform, but does not provide PlatformInfo/;

/** For each platform that `errors` refuse, by its canonical label: the error of a label in it that does not exist. */
export async function readBrokenPlatforms(client: BazelClient, errors: string[]): Promise<Map<string, string>> {
  const found = new Map<string, string>();
  for (const platform of new Set(errors.flatMap((error) => NOT_A_PLATFORM.exec(error)?.[1] ?? []).map(canonical))) {
    // Within one package, a label that nothing declares is taken for a file.
    const files: string[] = [];
    const { stderr } = await client.query(
      `let all = deps(${querySet([platform])}) in kind("source file", labels(constraint_values, $all) + labels(parents, $all))`,
      ['--output=label'],
      { onLine: (line) => void (line && files.push(line)) },
    );
    const error =
      stderr.errors.find((each) => each.includes('and referenced by')) ??
      (files[0] && `in platform rule ${platform}: rule '${files[0]}' does not exist`);
    if (error) found.set(platform, error);
  }
  return found;
}
