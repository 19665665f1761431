import { corrupt, cString } from '../bytes.js';
import type { Binary } from '../facts.js';
import { goArmLevel } from './elf-go.js';
import { SHT, type Elf } from './elf-tables.js';

const TAG = {
  FILE: 1,
  CPU_RAW_NAME: 4,
  CPU_NAME: 5,
  CPU_ARCH: 6,
  PROFILE: 7,
  FP_NUMBER_MODEL: 23,
  VFP_ARGS: 28,
  COMPATIBILITY: 32,
} as const;
const EF_SOFT_FLOAT = 0x200;
const EF_HARD_FLOAT = 0x400;
const OBJECT_ABIS: Binary['floatAbi'][] = ['soft', 'hard'];

/** The level for each value of `Tag_CPU_arch`. They are out of order: v6-M was numbered after v7. */
const LEVELS = [3, 4, 4, 5, 5, 5, 6, 6, 6, 6, 7, 6, 6, 7, 8, 8, 8, 8, 8, 8, 8, 8, 9];

export async function armFacts(
  elf: Elf,
  interpreter?: string,
): Promise<Pick<Binary, 'armLevel' | 'floatAbi' | 'microcontroller'>> {
  const attributes = readAttributes(elf);
  // Go's linker writes no attributes. With cgo, those that are there speak of the C code alone.
  const goLevel = await goArmLevel(elf);
  const level = Math.max(LEVELS[attributes.get(TAG.CPU_ARCH) ?? -1] ?? 0, goLevel ?? 0);
  const profile = String.fromCharCode(attributes.get(TAG.PROFILE) ?? 0);
  return {
    armLevel: level || undefined,
    floatAbi: floatAbi(elf, attributes, interpreter),
    microcontroller: goLevel ? false : { M: true, A: false }[profile],
  };
}

function floatAbi(elf: Elf, attributes: Map<number, number>, interpreter = ''): Binary['floatAbi'] {
  // An object's header does not say. One that uses no floats, as assembly mostly does, links with either ABI.
  if (elf.segments.length === 0) {
    return attributes.get(TAG.FP_NUMBER_MODEL) ? OBJECT_ABIS[attributes.get(TAG.VFP_ARGS) ?? 0] : undefined;
  }
  // Each ABI has a loader of its own, and a program starts only where its loader is.
  if (/armhf\.so\.\d$/.test(interpreter)) return 'hard';
  if (elf.flags & EF_HARD_FLOAT || attributes.get(TAG.VFP_ARGS) === 1) return 'hard';
  return elf.flags & EF_SOFT_FLOAT || /ld-(linux\.so\.3|musl-arm\.so\.1)$/.test(interpreter) ? 'soft' : undefined;
}

/** The numeric `aeabi` build attributes that hold for the whole file. */
function readAttributes(elf: Elf): Map<number, number> {
  const section = elf.sections.find(({ type }) => type === SHT.ARM_ATTRIBUTES);
  if (!section) return new Map();
  const data = elf.bytes.read(section.offset, section.size);
  for (let at = 1; at + 4 < data.length;) {
    const length = elf.u32(data, at);
    if (length < 5 || at + length > data.length) throw corrupt('the ARM attributes have a wrong length');
    const body = data.subarray(at + 'aeabi'.length + 5, at + length);
    if (cString(data.subarray(at + 4, at + length)) === 'aeabi' && body[0] === TAG.FILE) {
      return parseTags(body.subarray(5, elf.u32(body, 1)));
    }
    at += length;
  }
  return new Map();
}

function parseTags(data: Buffer): Map<number, number> {
  const tags = new Map<number, number>();
  let at = 0;
  function number(): number {
    let value = 0;
    for (let scale = 1; ; scale *= 128) {
      const byte = data.readUInt8(at++);
      value += (byte & 127) * scale;
      if (byte < 128) return value;
    }
  }
  while (at < data.length) {
    const tag = number();
    const isText = tag === TAG.CPU_RAW_NAME || tag === TAG.CPU_NAME || (tag > TAG.COMPATIBILITY && tag % 2 === 1);
    const value = isText ? undefined : number();
    if (value !== undefined && tag <= TAG.VFP_ARGS) tags.set(tag, value);
    if (isText || tag === TAG.COMPATIBILITY) at = data.indexOf(0, at) + 1 || data.length;
  }
  return tags;
}
