const MESSAGE = /^(ERROR|FATAL|WARNING|INFO|DEBUG): /;
const PROGRESS =
  /^(Loading:|Analyzing:|Computing main repo mapping:|\[[\d,]+ \/ [\d,]+\]| {4}(Fetching|currently loading)| no actions running|Starting local Bazel|Use --(verbose_failures|sandbox_debug)|Target \S+ (failed to build|up-to-date))/;
/** They only say that something else went wrong. */
const ECHO =
  /^ERROR: (Build did NOT complete|command succeeded, but|Analysis of target .* failed; build aborted|.*: Analysis of target '.*failed$)/;
/** The lines after it are the reason, of which there may be no error. */
const NOT_ANALYSED = /^WARNING: errors encountered while analyzing target '(.+?)'[,:] it will not be built/;
/** A registered exec platform that is broken fails every target alike, so it does not matter which. */
const OF_ANY_TARGET = /^.*While resolving toolchains for target .*?: (?=invalid registered execution platform)/;
const MAX_ERRORS = 50_000;
const MAX_ERROR_LENGTH = 20_000;
const TAIL_LINES = 12;

/** What one call of Bazel said on stderr. */
export class Stderr {
  /** Each error with its further lines, without `ERROR: `. */
  readonly errors: string[] = [];
  /** The lines of `--toolchain_resolution_debug`, from `ToolchainResolution:` on. */
  readonly resolution = new Set<string>();
  /** What it said under a warning of why it did not analyse a target, by that target's label. */
  readonly reasons = new Map<string, string>();
  startedServer = false;
  private readonly last: string[] = [];
  private inError = false;
  private unanalysed?: string;

  constructor(private readonly log: (line: string) => void) {}

  read(line: string): void {
    const debug = line.indexOf('ToolchainResolution: ');
    if (debug >= 0) {
      if (/^ToolchainResolution: (Target platform|Performing resolution|No )/.test(line.slice(debug))) {
        this.resolution.add(line.slice(debug));
      }
      this.inError = false;
      return;
    }
    this.log(line);
    this.startedServer ||= line.startsWith('Starting local Bazel server');
    if (line.trim() !== '' && this.last.push(line) > TAIL_LINES) this.last.shift();
    const kind = MESSAGE.exec(line)?.[1];
    if (kind || PROGRESS.test(line)) {
      this.inError = (kind === 'ERROR' || kind === 'FATAL') && !ECHO.test(line) && this.errors.length < MAX_ERRORS;
      if (this.inError) this.errors.push(line.slice(kind!.length + 2));
      this.unanalysed = NOT_ANALYSED.exec(line)?.[1];
    } else if (this.unanalysed !== undefined && line !== 'Analysis failed') {
      const reason = `${this.reasons.get(this.unanalysed) ?? ''}\n${line}`.trim();
      if (reason !== '') this.reasons.set(this.unanalysed, reason.slice(0, MAX_ERROR_LENGTH));
    } else if (this.inError && this.errors.at(-1)!.length < MAX_ERROR_LENGTH) {
      this.errors[this.errors.length - 1] += `\n${line}`;
    }
  }

  /** Its first errors, or else its last words. */
  get complaint(): string {
    const errors = this.errors.map((error) => error.replace(OF_ANY_TARGET, ''));
    const said = [...new Set(errors.length > 0 ? errors : this.reasons.values())];
    return (said.length > 0 ? said.slice(0, 4) : this.last).join('\n').trim();
  }

  /** What it was last seen to be doing. */
  get activity(): string {
    const progress = this.last.filter((line) => PROGRESS.test(line) && !line.startsWith('Starting'));
    return progress
      .slice(-2)
      .map((line) => line.trim())
      .join('; ');
  }
}
