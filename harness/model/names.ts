import { lastSegment } from '../basics/paths.js';

const LABEL = /@@([\w.+~-]*)(?=\/\/)/g;

/** Spells labels and paths as the workspace's own files do, the same on every version of Bazel. */
export class Names {
  private readonly apparent = new Map<string, string>();

  /** `visible` gives the canonical name of each repository that the root module can see. */
  constructor(private readonly visible = new Map<string, string>()) {
    for (const [name, canonical] of visible) if (!this.apparent.has(canonical)) this.apparent.set(canonical, name);
  }

  /** The root module's name for it, else its module's name or the one that its extension gave it. */
  repository(canonical: string): string {
    const parts = canonical.split(/[+~]/);
    return this.apparent.get(canonical) ?? (parts.length > 2 ? parts.at(-1)! : parts[0]!);
  }

  /** Any text of Bazel's, with each canonical label respelt. */
  show(text: string): string {
    if (!text.includes('@@')) return text;
    return text.replace(LABEL, (_, canonical: string) => (canonical === '' ? '' : `@${this.repository(canonical)}`));
  }

  /** A label or a glob as a user wrote it, in the form that `show` gives. */
  spell(written: string): string {
    const [, at, repository = '', rest = ''] = /^(?:(@@?)([^/:]*))?(.*)$/s.exec(written)!;
    if (!at && written.startsWith('*')) return written;
    const canonical = at === '@@' || repository === '' ? repository : this.visible.get(repository);
    const prefix = canonical === undefined ? `@${repository}` : this.show(`@@${canonical}//`).slice(0, -2);
    if (rest === '') return written.includes('*') ? prefix : `${prefix}//:${repository}`;
    const path = rest.startsWith('//') ? rest : `//${rest}`;
    return prefix + (/[:*]|\.\.\.$/.test(path) ? path : `${path}:${lastSegment(path)}`);
  }

  /** A path from the execution root, without the parts that differ between machines, versions and batches. */
  path(path: string): string {
    return path
      .replace(/^bazel-out\/[^/]+\/(?:bin|genfiles)\//, 'bazel-bin/')
      .replace(/^(bazel-bin\/)?(?:external|\.\.)\/([^/]+)/, (_, bin = '', canonical: string) => {
        return `${bin}external/${this.repository(canonical)}`;
      });
  }
}

/** Bazel tells the output folders of a batch's cells apart by a suffix that a plain build lacks. */
export function withoutBatchSuffix(text: string): string {
  return text.includes('-ST-') ? text.replace(/(bazel-out[\\/][^\\/\s]*?)-ST-[\da-f]+/g, '$1') : text;
}

/** Whether a repository rule made it, as opposed to the workspace, a module or Bazel itself. */
export function isGeneratedRepository(canonical: string): boolean {
  const parts = canonical.split(/[+~]/).length;
  // A name with no separator is from WORKSPACE.
  return parts > 2 || (parts === 1 && !['', 'bazel_tools', 'platforms'].includes(canonical));
}

/** The repository of the module that a repository is, or whose extension made it. None for the workspace's own. */
export function moduleRepositoryOf(canonical: string): string | undefined {
  return /^[a-z][\w.-]*[+~][\w.-]*/.exec(canonical)?.[0];
}

export function moduleName(moduleRepository: string): string {
  return moduleRepository.split(/[+~]/)[0]!;
}

/** The canonical name of a canonical label's repository; empty for the workspace itself. */
export function repositoryOf(canonical: string): string {
  return /^@*([^/]*)/.exec(canonical)![1]!;
}
