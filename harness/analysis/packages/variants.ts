import { groupBy } from '../../basics/group.js';
import { getOrMake, remembering } from '../../basics/maps.js';
import type { FoundBinary } from '../../binaries/facts.js';
import { misfit, type Misfit } from '../../platforms/fit.js';
import type { Machine } from '../../platforms/platform.js';
import { isCoarse } from '../provenance/diagnosis.js';
import { namedFor, namesExactly, namesMachine, stemOf, type NamedFor } from '../provenance/platform-words.js';

/** A native file, with its path through folders and archives alike. */
export interface Placed {
  segments: string[];
  found: FoundBinary;
}

export const segmentsOf = (path: string, members: string[]): string[] => [path, ...members].join('/').split('/');

/** The files that fit, and have another's path up to the segment `at`, which differs by platform. */
interface Beside<File> {
  at: number;
  others: File[];
  /** Those of them that are the same file, and not only in the same package. */
  twins: File[];
}

/** The files under one name and under its variants for other platforms, all in one folder. */
interface Place<File> {
  files: File[];
  names: Set<string>;
  /** By machine, and by the name that is left out. */
  fitting?: WeakMap<Machine, Map<string, { others: File[]; byStem: Map<string, File[]> }>>;
}

/** A segment of a file's path that names a platform, and has some variant. */
interface Fork<File> {
  at: number;
  own: NamedFor;
  /** That of the file's own name. */
  stem: string;
  place: Place<File>;
}

/** Finds a foreign file's variants among those that are shipped with it. */
export class Variants<File extends Placed> {
  private places?: Map<string, Place<File>>;
  private readonly forks = new Map<File, Fork<File>[]>();
  private readonly stemOf = remembering(stemOf);
  private readonly namedFor = remembering(namedFor);

  constructor(private readonly files: File[]) {}

  beside(file: File, machine: Machine, why: Misfit): Beside<File>[] {
    const found: Beside<File>[] = [];
    for (const { at, own, place, stem } of getOrMake(this.forks, file, () => this.forksOf(file))) {
      const { others, byStem } = this.fitting(place, at, file.segments[at]!, machine);
      // What is named for this very platform has to fit it.
      if (others.length > 0 && !(isCoarse(why) && namesExactly(own, machine)))
        found.push({ at, others, twins: byStem.get(stem) ?? [] });
    }
    return found;
  }

  private fitting(place: Place<File>, at: number, name: string, machine: Machine) {
    const byName = getOrMake((place.fitting ??= new WeakMap()), machine, () => new Map());
    return getOrMake(byName, name, () => {
      const names = [...place.names].filter(
        (each) => each !== name && namesMachine(this.namedFor(each) ?? {}, machine),
      );
      const others = place.files.filter(
        ({ segments, found }) => names.includes(segments[at]!) && !misfit(found.binary, machine),
      );
      return { others, byStem: groupBy(others, ({ segments }) => this.stemOf(segments.at(-1)!)) };
    });
  }

  private forksOf({ segments }: File): Fork<File>[] {
    return segments.flatMap((name, at) => {
      const own = this.namedFor(name);
      const place = own && (this.places ??= this.index()).get(this.keyOf(segments, at));
      return place && place.names.size > 1 ? { at, own, place, stem: this.stemOf(segments.at(-1)!) } : [];
    });
  }

  private index(): Map<string, Place<File>> {
    const places = new Map<string, Place<File>>();
    for (const file of this.files) {
      file.segments.forEach((name, at) => {
        const place = getOrMake(places, this.keyOf(file.segments, at), () => ({ files: [], names: new Set<string>() }));
        place.files.push(file);
        place.names.add(name);
      });
    }
    return places;
  }

  /** What a file or folder shares with its variants for other platforms. */
  private keyOf(segments: string[], at: number): string {
    return [...segments.slice(0, at), this.stemOf(segments[at]!)].join('/');
  }
}
