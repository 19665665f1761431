/** What the header of one executable, shared library or object file says. */
export interface Binary {
  format: 'elf' | 'macho' | 'pe';
  kind: 'executable' | 'library' | 'object';
  /**
   * In `@platforms` spelling where there is one (`x86_64`, `aarch64`), with `arm` and `i386`. Several: universal.
   * Code for a virtual machine or a coprocessor has that as its cpu: `cil` (.NET), `bpf`, `cuda`.
   */
  cpus: string[];
  /** Set only when the file names an os that is not its format's usual one: `freebsd`, `ios`, `uefi`. */
  os?: string;
  /** ELF: the dynamic loader that it asks for. */
  interpreter?: string;
  /** ELF: the libc that it is linked against. Absent for a static file. */
  libc?: 'glibc' | 'musl' | 'other';
  /** ELF: the highest `GLIBC_x.y` symbol version that it needs. */
  glibc?: string;
  /** ELF, glibc's own libraries: the highest symbol version that it defines. */
  offersGlibc?: string;
  /** ELF, 32-bit ARM: the architecture level that its code needs, such as 6 or 7. */
  armLevel?: number;
  floatAbi?: 'hard' | 'soft';
}

/** The platform that an OCI image declares in its config, and the libc that its layers hold. */
export interface ImagePlatform {
  os: string;
  architecture: string;
  variant?: string;
  /** Absent when it holds neither, or both. */
  libc?: 'glibc' | 'musl';
  /** The highest symbol version that its glibc offers. */
  glibc?: string;
}

export interface FoundBinary {
  /** The way down to it, its path in each archive or folder, with `/`. Empty for the inspected file itself. */
  members: string[];
  binary: Binary;
  /** The same for every copy of the file, in an archive or not. Set only when it was asked for. */
  fingerprint?: string;
  /** Set when it lies in a layer of an OCI image. */
  image?: ImagePlatform;
}

/** Something that could not be read or parsed, or that lies past a limit. */
export interface Unreadable {
  members: string[];
  reason: string;
}

/** All that the checks want to know of one file or folder. */
export interface FileFacts {
  /** `jar` is a zip with that extension, and is not opened. `data` is anything else, such as a raw image. */
  kind: 'binary' | 'script' | 'archive' | 'jar' | 'folder' | 'data' | 'unreadable';
  /** The file itself for `binary`; every native file inside, nested too, for `archive`, `folder` and a zipped `script`. */
  binaries: FoundBinary[];
  unreadable: Unreadable[];
  /** For `script` (it starts with `#!`, or is a `.bat` or `.cmd` file): its first 64 KiB. */
  text?: string;
}
