import { existsSync } from 'node:fs';
import { basename } from 'node:path';
import { labelOf } from '../../analysis/loading/labels.js';
import { UsageError } from '../../basics/errors.js';
import { groupBy } from '../../basics/group.js';
import { remembering } from '../../basics/maps.js';
import type { FileFacts } from '../../binaries/facts.js';
import { inspectFile } from '../../binaries/inspect.js';
import { scriptEntry } from '../../binaries/text-files.js';
import { CATALOGUE } from '../../platforms/catalogue.js';
import { describeBinary } from '../../platforms/fit.js';
import type { Platform } from '../../platforms/platform.js';
import { count } from '../../basics/counting.js';
import { countForeign, isRuledOut, type ForeignCount } from './foreign-files.js';
import { findingsOn, judgeStart, type ReadFile } from './judge.js';
import { withNeighbours } from './neighbours.js';
import { hasError, type FileFinding, type InspectedFile, type Inspection } from './result.js';

const MOST_SORTS = 4;
const COARSE = 1e9;

/** Judges files, archives and images with no workspace. */
export async function inspect(paths: string[], platform?: Platform, signal?: AbortSignal): Promise<Inspection> {
  const absent = paths.find((path) => !existsSync(path));
  if (absent !== undefined) throw new UsageError(`There is no file "${absent}".`, 'Name a file or a folder.');
  const files: InspectedFile[] = [];
  for (const path of paths) {
    const facts = await inspectFile(path, { signal });
    const binary = facts.kind === 'binary' ? facts.binaries[0]!.binary : undefined;
    files.push(inspected({ path, facts, native: binary && (await withNeighbours(path, binary, signal)) }, platform));
  }
  return { target: platform?.name ?? null, files };
}

function inspected(read: ReadFile, target: Platform | undefined): InspectedFile {
  const { path, facts } = read;
  const findings = remembering((platform: Platform) => findingsOn(read, platform));
  const platform = target ?? bestPlatform(read, findings);
  // Files that do not fit a platform tell nothing of their needs there.
  const { os, cpu } =
    target && countForeign(path, facts, target, 0).coarse > 0 ? bestPlatform(read, findings) : platform;
  const { needs } = judgeStart(read, { ...platform, os, cpu, libc: undefined, glibc: undefined, simulator: undefined });
  const fits = (each: Platform): boolean => !isRuledOut(path, facts, each) && !hasError({ findings: findings(each) });
  return {
    path,
    kind: facts.kind,
    description: describe(basename(path), facts),
    needs,
    fits: facts.unreadable.length > 0 ? [] : CATALOGUE.filter(fits).map(({ name }) => name),
    findings: findings(platform),
    unchecked: facts.unreadable.length > 0,
  };
}

/** The first of the catalogue at the least distance. One that is too far by its foreign files alone is not judged. */
function bestPlatform({ path, facts }: ReadFile, findings: (platform: Platform) => FileFinding[]): Platform {
  let fewest = Infinity;
  const all = CATALOGUE.map((platform) => {
    const foreign = countForeign(path, facts, platform, fewest);
    fewest = Math.min(fewest, foreign.coarse);
    return { platform, least: distance(foreign, []), real: () => distance(foreign, findings(platform)) };
  });
  const bound = all.toSorted((a, b) => a.least - b.least)[0]!.real();
  return all.filter(({ least }) => least <= bound).sort((a, b) => a.real() - b.real())[0]!.platform;
}

/** How badly a file fits. Another os or cpu weighs most, then another libc or ABI, then errors, then warnings. */
function distance({ coarse, lacking }: ForeignCount, findings: FileFinding[]): number {
  const errors = findings.filter(({ severity }) => severity === 'error');
  return coarse * COARSE + Math.min(lacking * 1e4 + errors.length * 100 + findings.length, COARSE - 1);
}

function describe(name: string, facts: FileFacts): string {
  const { kind, binaries, text } = facts;
  if (kind === 'binary') {
    const { binary } = binaries[0]!;
    return `${{ executable: 'program', library: 'shared library', object: 'object' }[binary.kind]}: ${describeBinary(binary)}`;
  }
  if (kind === 'data') return 'data or WebAssembly, with no native code';
  if (kind === 'unreadable') return 'not known';
  const { shebang } = scriptEntry(text ?? '');
  const label = labelOf(name, facts);
  const what = label ? `${label.what} for ${label.text}` : shebang ? `script for ${shebang}` : kind;
  if (binaries.length === 0)
    return kind === 'script' || facts.unreadable.length > 0
      ? what
      : `${what}, with no native ${kind === 'jar' ? 'library' : 'code'}`;
  const sorts = [...groupBy(binaries, ({ binary }) => describeBinary({ ...binary, glibc: undefined }))]
    .sort(([, a], [, b]) => b.length - a.length)
    .map(([sort, { length }]) => `${length} ${sort}`);
  const shown = [...sorts.slice(0, MOST_SORTS), ...(sorts.length > MOST_SORTS ? ['…'] : [])];
  return `${what}, with ${count(binaries.length, 'native file')}: ${shown.join('; ')}`;
}
