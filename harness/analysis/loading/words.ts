import { lastSegment } from '../../basics/paths.js';
import { withoutBatchSuffix } from '../../model/names.js';
import type { Cause, Part, Problem } from './problem.js';

export interface Words {
  /** Follows the file's name, as in "app needs…". */
  clause: string;
  /** The same with no platform's name. */
  summary: string;
  remedy: string;
}

const PARTS: Record<Part, string> = { library: 'library', loader: 'loader', interpreter: '#! interpreter' };
const LABELS = {
  wheel: [
    'is tagged',
    'Choose the platform tag by the target platform, with `select`. pip refuses a wheel by its file name.',
  ],
  deb: ['has the Architecture', "Choose the package's architecture by the target platform, with `select`."],
  image: [
    'is an image for',
    "Choose the image's base and architecture by the target platform. If it is meant for one platform only, build it under a transition to that platform, or limit it with target_compatible_with.",
  ],
} as const;

/** A carriage return at the end of a name is otherwise the same as none. */
const visible = (name: string): string => name.replaceAll('\r', '\\r');

function lookedIn(name: string, searchPath: string[]): string {
  if (/\.dll$/i.test(name)) return 'Windows looks beside the program';
  if (searchPath.length === 0)
    return name.includes('/') && !name.startsWith('@rpath') ? 'it is asked for by that path' : 'it has no rpath';
  return `its rpath is ${searchPath.slice(0, 3).join(':')}${searchPath.length > 3 ? `, and ${searchPath.length - 3} more` : ''}`;
}

/** `shown` gives the user's name for a path of the tree. */
export function wordsFor(problem: Problem, platform: string, shown = (path: string): string => path): Words {
  const words = wordsOf(problem, platform, shown);
  const { through, others } = problem;
  const loads = through ? `loads ${shown(through)}, which ` : '';
  const more = others ? ` (so ${others === 1 ? 'does 1 more file' : `do ${others} more files`})` : '';
  return { ...words, clause: loads + words.clause + more };
}

function wordsOf(cause: Cause, platform: string, shown: (path: string) => string): Words {
  const name = visible(cause.name);
  switch (cause.kind) {
    case 'misplaced':
      return {
        clause: `needs ${name}, which is at ${shown(cause.at)}, where the loader does not look: ${lookedIn(name, cause.searchPath)}`,
        summary: `needs ${name}, which is not where the loader looks`,
        remedy: /\.dll$/i.test(name)
          ? "Put the DLL in the program's folder."
          : 'Link with an rpath that leads from the program to that folder, such as -Wl,-rpath,$ORIGIN/../lib (@loader_path on macOS), or move the library.',
      };
    case 'misnamed':
      return {
        clause: `needs ${name}, which is there under another name: ${shown(cause.at)}`,
        summary: `needs ${name}, which is there under another name`,
        remedy: `Ship it as ${lastSegment(name)}, or add a link of that name. Or link the library with its file's name as its SONAME or install name.`,
      };
    case 'not-shipped':
      return {
        clause: `needs ${name}, which the build makes as ${cause.at} and does not ship`,
        summary: `needs ${name}, which is built but not shipped`,
        remedy: 'Add the library to the runfiles or the package, or link it statically.',
      };
    case 'no-match':
      return {
        clause: `needs ${name}, and no file that comes with it matches: ${lookedIn(name, cause.searchPath)}`,
        summary: `needs ${name}, which matches no file`,
        remedy: 'Ship the library where that name leads, or link it statically.',
      };
    case 'build-machine':
      if (cause.what === 'library' && cause.name.startsWith('bazel-out/')) {
        return {
          clause: `needs the library ${withoutBatchSuffix(name)}, a path on the build machine`,
          summary: 'needs a library by its path in the build',
          remedy:
            'The library has no SONAME or install name, so the linker recorded its path. Link statically, with linkstatic = True or --dynamic_mode=off, or give the library a name with -Wl,-soname (-install_name on macOS).',
        };
      }
      return {
        clause: `needs the ${PARTS[cause.what]} ${name}${cause.at === cause.name ? '' : ` from ${cause.at}`}, a path on the build machine`,
        summary: `needs a ${PARTS[cause.what]} from a path on the build machine`,
        remedy: `Build it with a toolchain that uses the platform's own paths, or rewrite the path with ${cause.what === 'interpreter' ? '#!/usr/bin/env' : 'patchelf or install_name_tool'}. If every such machine has the path, add it to the platform's \`libraries\`.`,
      };
    case 'not-in-image':
      return cause.what === 'entry point'
        ? {
            clause: `has the entry point ${name}, which is not in the image`,
            summary: 'has an entry point that is not in the image',
            remedy: "Set the image's entrypoint to the path that the program has in its layer.",
          }
        : {
            clause: `needs the ${PARTS[cause.what]} ${name}, which is not in the image`,
            summary: `needs a ${PARTS[cause.what]} that is not in the image`,
            remedy: cause.name.endsWith('\r')
              ? 'The script has Windows line endings. Save it with LF.'
              : `Use a base image that has it, or add it in a layer${cause.what === 'interpreter' ? '' : ', or link the program statically'}.`,
          };
    case 'system':
      if (cause.further) {
        return {
          clause: `needs the libraries ${[name, ...cause.further.map(visible)].join(', ')}, which do not come with it and are not in the base system of ${platform}`,
          summary: `needs ${name} and ${cause.further.length} more ${cause.further.length === 1 ? 'library' : 'libraries'} from the machine`,
          remedy: `Ship them with the program, or link statically. If your machines have them, add them to the platform's \`libraries\` in the scenario.`,
        };
      }
      return {
        clause: `needs the ${PARTS[cause.what]} ${name}, which does not come with it and is not in the base system of ${platform}`,
        summary: `needs the ${PARTS[cause.what]} ${name} from the machine`,
        remedy: `Ship it with the program${cause.what === 'interpreter' ? '' : ', or link statically'}. If your machines have it, add it to the platform's \`libraries\` in the scenario.`,
      };
    case 'version':
      return {
        clause: `needs ${name}, and ${cause.provider ? shown(cause.provider) : platform} has only ${cause.has}`,
        summary: `needs a newer ${name.startsWith('macOS') ? 'macOS' : 'libstdc++'}`,
        remedy: name.startsWith('macOS')
          ? 'Build it for an older macOS, with --macos_minimum_os or -mmacosx-version-min. If the platform really is newer, set its `macos` in the scenario.'
          : `Build it with an older GCC or sysroot, link with -static-libstdc++, or ship a newer libstdc++.${cause.provider ? '' : ' If the platform really has a newer one, set its `glibcxx` in the scenario.'}`,
      };
    case 'script':
      return {
        clause: `is a ${name === '#!' ? '#! script' : 'batch file'}, and ${platform} cannot start one`,
        summary: 'is a script for another os',
        remedy:
          name === '#!'
            ? 'Windows starts only .exe, .bat and .cmd files. Choose such a launcher for Windows, run the script through bash, or exclude Windows with a *_compatible_with.'
            : 'Choose the launcher by the platform that it runs on, and not by the machine that Bazel runs on.',
      };
    case 'label':
      return {
        clause: `${LABELS[cause.what][0]} ${name}, and ${platform} is ${cause.needs}`,
        summary: 'is labelled for another platform',
        remedy: LABELS[cause.what][1],
      };
  }
}
