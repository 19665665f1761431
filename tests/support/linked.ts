// Files that name libraries, made with no compiler. They are for reading, not for running.
import { join, padded, pe, u16, u32, u64 } from './binaries.js';

export const LOADER = '/lib64/ld-linux-x86-64.so.2';

export interface Links {
  needed?: string[];
  /** Makes it a library. */
  soname?: string;
  rpath?: string;
  /** ELF. */
  runpath?: string;
  interpreter?: string;
  machine?: number;
  flags?: number;
  /** ELF: symbol versions that it needs of libstdc++. */
  cxx?: string[];
  /** Mach-O: the platform's number, and the oldest major version. */
  platform?: number;
  oldest?: number;
}

/** For x86_64 and glibc, unless told otherwise. */
export function linkedElf(links: Links = {}): Buffer {
  const { needed = [], soname, rpath, runpath, interpreter = LOADER, machine = 62, flags = 0, cxx = [] } = links;
  let strings = '\0';
  const text = (value) => (strings += `${value}\0`).length - value.length - 1;
  const tags = [...needed.map((name) => [1, name]), [14, soname], [15, rpath], [29, runpath]]
    .filter(([, value]) => value !== undefined)
    .flatMap(([tag, value]) => [tag, text(value)]);
  const versions = join(
    join(u16(1, cxx.length), u32(text('libstdc++.so.6'), 16, 0)),
    ...cxx.map((name, at) => join(u32(0), u16(0, 2 + at), u32(text(name), at < cxx.length - 1 ? 16 : 0))),
  );
  const [loaderAt, versionsAt] = [256, 512];
  const stringsAt = versionsAt + versions.length;
  const dynamic = u64(...tags, 5, stringsAt, ...(cxx.length > 0 ? [0x6ffffffe, versionsAt] : []), 0, 0);
  const dynamicAt = stringsAt + strings.length;
  const segment = (type, at, size) => join(u32(type, 4), u64(at, at, at, size, size, 1));
  const segments = [
    segment(1, 0, dynamicAt + dynamic.length),
    segment(2, dynamicAt, dynamic.length),
    ...(soname === undefined ? [segment(3, loaderAt, interpreter.length + 1)] : []),
  ];
  const header = join(padded('\x7fELF\x02\x01\x01', 16), u16(3, machine), u32(1), u64(0, 64, 0), u32(flags));
  const tables = join(header, u16(64, 56, segments.length, 64, 0, 0), ...segments);
  return join(padded(tables, loaderAt), padded(interpreter, versionsAt - loaderAt), versions, strings, dynamic);
}

/** For arm64 and macOS 11, unless told otherwise. */
export function linkedMachO({ needed = [], soname, rpath, platform = 1, oldest = 11 }: Links = {}): Buffer {
  function named(type, name) {
    const size = Math.ceil((25 + name.length) / 8) * 8;
    return padded(join(u32(type, size, 24, 0, 0, 0), name), size);
  }
  const commands = [
    u32(0x32, 24, platform, oldest << 16, 0, 0),
    ...needed.map((name) => named(0xc, name)),
    ...(soname ? [named(0xd, soname)] : []),
    ...(rpath ? [named(0x8000001c, rpath)] : []),
  ];
  const body = join(...commands);
  return join(u32(0xfeedfacf, 0x0100000c, 0, soname ? 6 : 2, commands.length, body.length, 0, 0), body);
}

/** For x86_64. */
export function linkedPe({ needed = [], soname }: Links = {}): Buffer {
  const file = pe('x86_64', { kind: soname ? 'library' : 'executable' });
  const [directories, section, address] = [200, 512, 0x1000];
  const nameAt = (index) => 256 + 32 * index;
  const imports = join(...needed.map((_, index) => u32(0, 0, 0, address + nameAt(index), 0)));
  const names = [...needed, soname ?? ''].map((name) => padded(name, 32));
  join(padded(u32(0, 0, 0, address + nameAt(needed.length)), 40), padded(imports, 216), ...names).copy(file, section);
  u32(soname ? address : 0, soname ? 40 : 0, address + 40, imports.length + 20).copy(file, directories);
  return file;
}
