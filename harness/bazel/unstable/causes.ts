import { failedOwnerIn, ownerIn } from './repository-log.js';

/** Bazel's words for a consequence. What the file, the rule or the extension itself said is in an error of its own. */
const CONSEQUENCE =
  /module extension|package is in error|contains errors|error loading package|(initialization|compilation) of module|not declared in package/i;
/** These say all, or may have no error behind them. Another error is their cause only if it is in a file that they name. */
const MAY_STAND_ALONE = /cannot load|is not a package|No repository visible|not declared in package/;
const FETCH = /An error occurred during the fetch of repository/;

/** `text` with the error of the same call that caused it, if there is one. */
export function withCause(text: string, errors: string[]): string {
  // Of a registered toolchain's repository, a target is told only the last words of the fetch.
  const fetches = errors.filter((error) => FETCH.test(error) && error.trimEnd().endsWith(`: ${text}`));
  if (new Set(fetches.map(failedOwnerIn)).size === 1) return fetches[0]!;
  const cause = fetchBehind(text, errors) ?? (CONSEQUENCE.test(text) ? starlarkErrorBehind(text, errors) : undefined);
  return cause === undefined || text.includes(cause) ? text : `${text}\n${cause}`;
}

/** Two repositories may fail with the same words, so this goes by name. */
function fetchBehind(text: string, errors: string[]): string | undefined {
  if (FETCH.test(text)) return undefined;
  const named = [...text.matchAll(/(?:no such package|in repository|repository) '?@+([\w.+~-]*[\w+~])/g)].map(
    ([, name]) => name,
  );
  return errors.find((error) => FETCH.test(error) && named.includes(ownerIn(error)));
}

function starlarkErrorBehind(text: string, errors: string[]): string | undefined {
  const own = errors.filter((error) => {
    const isStarlark = /Traceback|^\S+\.(bzl|bazel):\d+:\d+: (syntax error|name '|file '|cannot |contains syntax)/.test(
      error,
    );
    return isStarlark && !/ in \S+ rule |While resolving/.test(error) && !FETCH.test(error);
  });
  const files = [...text.matchAll(/[\w./-]+\.bzl|(?<=package ')(?:@[^/']*\/\/)?([\w./-]*)(?=')/g)].map(
    ([all, folder]) => {
      return folder === undefined ? all.replace(/^\/+/, '') : `/${folder}/BUILD`;
    },
  );
  return (
    own.find((error) => files.some((file) => error.includes(file))) ?? (MAY_STAND_ALONE.test(text) ? undefined : own[0])
  );
}

/** Each `file:line` of a traceback, innermost first. */
export function framesIn(text: string): string[] {
  return [...text.matchAll(/^\s*File "([^"]+)", line (\d+)/gm)].map(([, file, line]) => `${file}:${line}`).reverse();
}
