const FILE_ALIGNMENT = 0x200;
const SECTION_ADDRESS = 0x1000;

/** An x86_64 DLL with no code, whose one export, `name`, is another DLL's: `forwardTo` is `library.function`. */
export function forwardingDll(dllName: string, name: string, forwardTo: string): Buffer {
  const file = Buffer.alloc(2 * FILE_ALIGNMENT);
  const words = (offset: number, ...values: number[]) =>
    values.forEach((value, index) => file.writeUInt32LE(value, offset + 4 * index));

  const header = 0x40;
  file.write('MZ');
  words(0x3c, header);
  file.write('PE', header);
  words(header + 4, 0x0001_8664); // one section, for x86_64
  words(header + 20, 0x2022_00f0); // an executable, large-address-aware DLL, with a 240-byte optional header

  const optional = header + 24;
  words(optional, 0x20b); // PE32+
  words(optional + 24, 0x8000_0000, 1, SECTION_ADDRESS, FILE_ALIGNMENT); // base address, alignments
  words(optional + 40, 6, 0, 6); // for Windows 6.0 and later
  words(optional + 56, 2 * SECTION_ADDRESS, FILE_ALIGNMENT, 0, 0x0160_0003); // sizes; a console DLL that may be moved
  words(optional + 108, 16, SECTION_ADDRESS, FILE_ALIGNMENT); // of 16 directories, the first holds the exports

  const section = optional + 240;
  file.write('.edata', section);
  words(section + 8, FILE_ALIGNMENT, SECTION_ADDRESS, FILE_ALIGNMENT, FILE_ALIGNMENT, 0, 0, 0, 0x4000_0040);

  // The export directory, then its tables of addresses, names and ordinals, then the strings.
  let end = 52;
  const text = (value: string) => {
    const address = SECTION_ADDRESS + end;
    end += file.write(value, FILE_ALIGNMENT + end) + 1;
    return address;
  };
  const tables = [40, 44, 48].map((offset) => SECTION_ADDRESS + offset);
  words(FILE_ALIGNMENT + 12, text(dllName), 1, 1, 1, ...tables, text(forwardTo), text(name));
  return file;
}
