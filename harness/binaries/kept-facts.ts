import { createHash } from 'node:crypto';
import { readFileSync, statSync, type BigIntStats } from 'node:fs';
import { writeFile } from 'node:fs/promises';
import { deserialize, serialize } from 'node:v8';
import { writeAtomically } from '../basics/atomic.js';
import { digestOf } from '../basics/digest.js';
import { attempt } from '../basics/errors.js';
import type { FileFacts } from './facts.js';
import { inspectFile } from './inspect.js';
import type { ScanLimits } from './limits.js';

type Limits = Partial<Pick<ScanLimits, 'depth' | 'fingerprinted'>>;
/** By the limits and the path. */
type Entries = Map<string, { identity: string; facts: FileFacts }>;

/** A file that changed so lately may change again within the same tick of its file system's clock. */
const SETTLED_MS = 2000;
const SEAL_LENGTH = 32;
/** In the bundle, this code's file holds the readers, or imports them by names that are digests of theirs. */
const THIS_BUILD = digestOf(process.version + readFileSync(new URL(import.meta.url), 'utf8'));

/** What an earlier run read of files that have not changed since. Whatever goes wrong with it costs only speed. */
export class KeptFacts {
  private earlier?: Entries;
  private readonly used: Entries = new Map();
  private hasNew = false;

  constructor(
    private readonly store: string,
    private readonly build = THIS_BUILD,
  ) {}

  /** As `inspectFile`. */
  async inspect(path: string, limits: Limits, signal?: AbortSignal): Promise<FileFacts> {
    signal?.throwIfAborted();
    const key = `${limits.depth} ${limits.fingerprinted} ${path}`;
    const identity = identityOf(path);
    const known = this.used.get(key) ?? (this.earlier ??= this.load()).get(key);
    if (known && known.identity === identity) {
      this.used.set(key, known);
      return known.facts;
    }
    const facts = await inspectFile(path, { signal, limits });
    if (identity !== undefined && mayBeKept(facts) && identityOf(path) === identity) {
      this.used.set(key, { identity, facts });
      this.hasNew = true;
    }
    return facts;
  }

  /** Writes what this run used, so the store does not grow. */
  async save(): Promise<void> {
    if (!this.hasNew) return;
    const write = (to: string): Promise<void> => {
      const body = serialize(this.used);
      return writeFile(to, [this.sealOf(body), body], { mode: 0o600 });
    };
    await writeAtomically([this.store, write]).catch(() => {});
  }

  private load(): Entries {
    const entries = attempt(() => {
      const whole = readFileSync(this.store);
      const body = whole.subarray(SEAL_LENGTH);
      return this.sealOf(body).equals(whole.subarray(0, SEAL_LENGTH)) ? (deserialize(body) as Entries) : undefined;
    });
    return entries ?? new Map();
  }

  /** It fits neither a damaged store nor another build's. */
  private sealOf(body: Buffer): Buffer {
    return createHash('sha256').update(this.build).update(body).digest();
  }
}

/** It changes with every write. Nothing for a file of which that cannot be promised, and for a folder. */
function identityOf(path: string): string | undefined {
  const now = Date.now();
  const stats = attempt(() => statSync(path, { bigint: true }));
  if (!stats?.isFile() || !hasChangeTime(stats) || now - Number(stats.ctimeMs) < SETTLED_MS) return undefined;
  return [stats.dev, stats.ino, stats.size, stats.mtimeNs, stats.ctimeNs].join();
}

/** A program can put the mtime back, but not the ctime. FAT and SSHFS only pretend to have one, and have coarse clocks. */
const hasChangeTime = ({ ctimeNs }: BigIntStats): boolean => ctimeNs % 10_000_000n !== 0n;

/** A script's text and an image's command may hold a secret. What could not be read may be readable next time. */
function mayBeKept({ text, trees = [], unreadable }: FileFacts): boolean {
  return text === undefined && unreadable.length === 0 && !trees.some(({ image }) => image);
}
