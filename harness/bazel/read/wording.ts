import { isAbsolute, join } from 'node:path';
import { wayDown } from '../../basics/paths.js';
import type { SourceLocation } from '../../basics/source-location.js';
import { withoutBatchSuffix, type Names } from '../../model/names.js';
import { ROOT } from '../packages/packages.js';
import { withoutMirror } from '../server/lockfile.js';
import type { Session } from '../server/session.js';

/** Rewrites Bazel's words so that they are the same on every machine, and with or without a batch. */
export class Wording {
  constructor(
    private readonly session: Session,
    private readonly names: Names,
  ) {}

  /** `file:line:column` as Bazel gives it. A file of another repository goes by that repository's name. */
  readonly place = (location: string): SourceLocation | undefined => {
    const [, path, line] = /^(.*?)(?::(\d+))?(?::\d+)?$/.exec(this.relative(location))!;
    if (!path || path.includes(ROOT) || isAbsolute(path)) return undefined;
    const at = line ? { line: Number(line) } : {};
    if (path.startsWith('@')) return { file: path, ...at };
    const file = join(this.session.server.options.workspace, path);
    return { file: wayDown(process.cwd(), file) ?? file, ...at };
  };

  text(text: string): string {
    const ours = this.session.packagesPath.replaceAll('\\', '/');
    const kept = text.split('\n').filter((line) => !line.startsWith(` - ${ours}`) && !NOISE.test(line));
    return withoutBatchSuffix(this.names.show(this.relative(kept.join('\n'))))
      .replace(/\b(?:[a-z]\w*\.){2,}[A-Z][\w$]*Exception: /g, '')
      .replace(/(Error downloading \[.*?\]) to \S+: /g, '$1: ')
      .replace(/ \((?:config: )?[\da-f]{7}(?:[\da-f]{57})?\)/g, '')
      .replace(new RegExp(`//${ROOT}/platform_\\w+:`, 'g'), '')
      .replace(/(repository '?)@*([\w.-]*[+~][\w.+~-]*)/g, (_, lead, name) => `${lead}@${this.names.repository(name)}`)
      .replace(/\n{2,}/g, '\n')
      .trim();
  }

  private relative(text: string): string {
    const { workspace, outputBase, lockfile } = this.session.server;
    // Bazel writes `/` on Windows too, and its own case for the drive letter.
    const under = (folder: string) => folder.replaceAll('\\', '/').replace(/[^\w/]/g, '\\$&');
    return (lockfile ? withoutMirror(text, lockfile) : text)
      .replace(
        new RegExp(`${under(outputBase)}/external/([^/\\s]+)/`, 'gi'),
        (_, name) => `@${this.names.repository(name)}//`,
      )
      .replace(new RegExp(`${under(workspace)}/`, 'gi'), '');
  }
}

const NOISE =
  /^(To debug, rerun with|For more (information|help)|If platforms or toolchains are a new|To see a condition's|This instance of )/;
