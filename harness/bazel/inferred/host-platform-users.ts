import type { BazelClient } from '../server/session.js';
import { keysFlag } from '../unstable/flags.js';

/** What leads to the constraints of the host, launchers too. Bazel would split the filter at a comma. */
const KEYS = [
  String.raw`BZL_LOAD:.*(//host:constraints|host_platform//:constraints|bazel_tools//tools:build_defs)\.bzl`,
  String.raw`PACKAGE:@+platforms[+~]?//host$`,
  String.raw`CONFIGURED_TARGET:.*bazel_tools//tools/launcher:launcher(_maker)?\W`,
];
const BAZELS_OWN =
  /^PACKAGE:@+bazel_tools\/\/tools\/launcher$|^BZL_LOAD:.*=@+(platforms[+~]?\/\/host:constraints|bazel_tools\/\/tools:build_defs)\.bzl,/;

/**
 * Bazel 9 loads `@platforms//host` in every workspace, to register its own launchers. This tells whether anything else
 * needs it. If the format of `dump` changes the answer is yes, which costs only time.
 */
export async function isHostPlatformUsed(client: BazelClient): Promise<boolean> {
  let isUnderstood = false;
  let isUsed = false;
  await client.dump(['--skyframe=rdeps', keysFlag(KEYS.join('|'))], {
    onLine(line) {
      if (line.startsWith('BZL_LOAD:')) isUnderstood = true;
      else if (/^ *[A-Z_]+:/.test(line) && !BAZELS_OWN.test(line.trim())) isUsed = true;
    },
  });
  return isUsed || !isUnderstood;
}
