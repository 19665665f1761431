import type { RuntimePart } from '../binaries/formats/symbols.js';

const LINK_WITH: Record<RuntimePart, string> = {
  unwinder: "the compiler's driver and its default libraries, or add -lgcc_s or -lunwind",
  'C++ runtime': 'the C++ driver, or add -lstdc++ or -lc++',
  'atomics library': "-latomic, and the compiler's own library (libgcc or compiler-rt)",
};

/** The rows of `OBSTACLES` that need no other file than the one at fault. */
export const FLAWS = {
  'broken-signature': ({ name }: { name: string }) => ({
    clause: `has changed since it was signed, and macOS kills ${name} code whose signature does not match`,
    summary: 'has a signature that does not match its code',
    remedy: 'Sign it again after the last step that edits it, with `codesign --force --sign -` or rcodesign.',
  }),
  'small-page-alignment': ({ alignment }: { name: string; alignment: number }) => ({
    clause: `has segments that are aligned to ${alignment} bytes, so it does not load on Android devices with 16 KiB pages`,
    summary: 'is not aligned for 16 KiB pages',
    remedy: 'Link with -Wl,-z,max-page-size=16384, or with NDK r28 or newer. For a prebuilt file, get a newer release.',
  }),
  'runtime-symbol-undefined': ({ name, part }: { name: string; part: RuntimePart }) => ({
    clause: `uses ${name} and needs no library that has the ${part}, so it loads only in a program that brings one`,
    summary: `was linked without its ${part}`,
    remedy: `Link it with ${LINK_WITH[part]}. With -Wl,-z,defs the linker reports such symbols.`,
  }),
  'python-cannot-import': ({ name, ending, platform }: { name: string; ending: string; platform: string }) => ({
    clause: `is the Python module ${name}, under a name that Python on ${platform} does not import`,
    summary: 'is a Python module under a name that Python does not import',
    remedy: `If it was built for that platform's Python, name it ${name}.${ending} there. Otherwise use the build for that platform.`,
  }),
  'interpreter-is-elsewhere': ({
    name,
    at,
    platform,
    where,
  }: Record<'name' | 'at' | 'platform' | 'where', string>) => ({
    clause: `needs the #! interpreter ${name}, and the base system of ${platform} has it at ${at}`,
    summary: `needs the #! interpreter ${name}, which the machine has elsewhere`,
    remedy: `Start it with #!/usr/bin/env and the interpreter's name. If your machines have that path, add it to the platform's \`libraries\` ${where}.`,
  }),
  'wheel-breaks-its-tag': ({ name, is, needs }: { name: string; is: string; needs: string }) => ({
    clause: `is ${is}, and the wheel's tag ${name} promises ${needs}`,
    summary: "contradicts its wheel's tag",
    remedy:
      'Give the wheel the tag that its files need (`platform` and `abi` of py_wheel), or build them with a toolchain and sysroot for that tag.',
  }),
} satisfies Record<string, (facts: never) => Record<'clause' | 'summary' | 'remedy', string>>;
