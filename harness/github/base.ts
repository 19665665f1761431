import { readFile } from 'node:fs/promises';
import { execa } from 'execa';
import { z } from 'zod';
import { UsageError } from '../basics/errors.js';

const commit = z.object({ sha: z.string().regex(/^[\da-f]{40,64}$/) });
const pullRequestEvent = z.object({ pull_request: z.object({ base: commit, head: commit }) });

/** The commit that the checkout of a pull request is to be compared with. */
export async function pullRequestBase(): Promise<string> {
  const event = await readFile(process.env.GITHUB_EVENT_PATH ?? '', 'utf8').then(JSON.parse, () => undefined);
  const { base, head } = pullRequestEvent.safeParse(event).data?.pull_request ?? {};
  if (!base || !head) {
    throw new UsageError(
      'diff has nothing to compare with, since this event is not a pull request.',
      'Start "args" with a revision or a report, or give the job `if: github.event_name == \'pull_request\'`.',
    );
  }
  const git = async (...args: string[]): Promise<string> => (await execa('git', args, { reject: false })).stdout ?? '';
  // By default the checkout is a merge into the base branch, which may have moved on since the event's `base`.
  const [, first, second] = /^parent (\w+)\nparent (\w+)$/m.exec(await git('cat-file', 'commit', 'HEAD')) ?? [];
  if (first && second === head.sha) return first;
  return (await git('merge-base', base.sha, 'HEAD')) || base.sha;
}
