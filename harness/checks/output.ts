import { lastSegment } from '../basics/paths.js';
import { closest } from '../basics/suggest.js';
import { filesIn, isGenerated, realFile, type BuildFile } from '../model/actions.js';
import type { Analysed } from '../model/observation.js';
import type { OutputExpectation } from '../scenario/expectation.js';
import { scopeOf } from '../analysis/expectation-scope.js';
import { memberPath } from '../analysis/provenance/unreadable.js';
import { followLink } from '../analysis/programs/links.js';
import { isNamedAsText, matchesPath } from '../analysis/paths.js';
import type { Deferred, Raised, CheckContext } from '../analysis/check-context.js';

/** A file that a target ships. `format` is absent until it is built. */
interface Match {
  path: string;
  format?: string;
}

/** Each entry of `outputs` must match a file that is shipped, and every file that it matches must have its format. */
export function* output(context: CheckContext): Iterable<Raised | Deferred> {
  for (const entry of context.cell.expect.filter(({ outputs }) => outputs.length > 0)) {
    const scope = scopeOf(context, entry);
    for (const expected of entry.outputs) {
      const { path: glob, format, place } = expected;
      let settled = scope.complete;
      let found = false;
      const waiting: Deferred[] = [];
      for (const target of scope.targets) {
        const { label } = target;
        const { matches, waits } = matchesIn(context, target, expected);
        found ||= matches.length > 0;
        if (waits) waiting.push({ deferred: 'output', label });
        if (format && matches.some((match) => !match.format)) yield { deferred: 'output', label };
        for (const match of matches.filter((each) => format && each.format && each.format !== format)) {
          yield {
            check: 'output',
            severity: 'error',
            label,
            summary: `${label} ships ${glob} in another format than expected`,
            message: `${label} ships ${match.path}, which is ${match.format}; the scenario expects ${format}.`,
            remedy: 'Check which toolchain makes or brings it, or correct `format`.',
            path: match.path,
            place,
          };
        }
        settled &&= !waits;
      }
      if (found) continue;
      if (!settled) yield* waiting;
      else yield missing(context, scope.targets, scope.label, expected);
    }
  }
}

function matchesIn(
  context: CheckContext,
  target: Analysed,
  { path: glob, format }: OutputExpectation,
): { matches: Match[]; waits: boolean } {
  const { names, evidence, builds } = context.observation;
  const built = builds.get(target)?.length === 0;
  const canRead = (file: BuildFile): boolean => built || !isGenerated(realFile(file));
  const formatAt = (path: string): string | undefined => {
    const facts = evidence.headers.get(path);
    return (
      facts &&
      (facts.kind === 'binary' ? facts.binaries[0]!.binary.format : facts.kind === 'unreadable' ? 'unreadable' : 'raw')
    );
  };
  const files = filesIn(target.ships);
  const formatOf = (shipped: BuildFile): string | undefined => {
    const linked = followLink(shipped, files);
    const file = typeof linked === 'object' ? linked : shipped;
    const real = realFile(file);
    return !format
      ? undefined
      : real.producer?.kind === 'write'
        ? 'raw'
        : canRead(file)
          ? formatAt(real.path)
          : undefined;
  };
  const direct = files.filter(({ path }) => matchesPath(glob, names.path(path)));
  if (direct.length > 0)
    return { matches: direct.map((file) => ({ path: names.path(file.path), format: formatOf(file) })), waits: false };

  // Else it may lie in a folder, or be a native file in an archive.
  const opaque = files.filter((file) => realFile(file).producer?.kind !== 'write');
  const matches = opaque.filter(canRead).flatMap((file): Match[] => {
    const [shown, { path }] = [names.path(file.path), realFile(file)];
    const facts = evidence.contents.get(path);
    const listed = facts?.kind === 'folder' ? (evidence.listings.get(path) ?? []) : [];
    const inFolder = listed.filter((name) => matchesPath(glob, `${shown}/${name}`));
    const packed = facts?.kind === 'archive' ? facts.binaries : [];
    return [
      ...inFolder.map((name) => ({ path: `${shown}/${name}`, format: format && formatAt(`${path}/${name}`) })),
      ...packed.map(({ members, binary }) => ({ path: memberPath(shown, 'archive', members), format: binary.format })),
    ].filter((match) => matchesPath(glob, match.path));
  });
  // An archive may have any name, so only a build can tell.
  const mayHold = (file: BuildFile): boolean =>
    realFile(file).isFolder === true ||
    ARCHIVE.test(file.path) ||
    (file !== target.executable && !isNamedAsText(file.path));
  return { matches, waits: opaque.some((file) => !canRead(file) && mayHold(file)) };
}

const ARCHIVE = /\.(tar|t[gxb]z2?|gz|xz|zst|zip|whl|deb|oci|a)$/i;

function missing(
  context: CheckContext,
  targets: Analysed[],
  label: string | null,
  { path: glob, place }: OutputExpectation,
): Raised {
  const paths = filesIn({ files: [], sets: targets.map(({ ships }) => ships) }).map(({ path }) =>
    context.observation.names.path(path),
  );
  const likely = closest(lastSegment(glob), paths.map(lastSegment));
  const some = paths.sort().slice(0, 6).join(', ') + (paths.length > 6 ? ', …' : '');
  return {
    check: 'output',
    severity: 'error',
    label,
    message: `No output or runfile of ${label ?? 'the build targets'} matches ${glob}.`,
    remedy: likely ? `Did you mean "*/${likely}"?` : `Correct \`path\`. What is shipped: ${some || 'nothing'}`,
    place,
  };
}
