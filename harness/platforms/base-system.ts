import { matchesGlob } from '../basics/glob.js';
import { getOrMake, remembering } from '../basics/maps.js';
import { lastSegment } from '../basics/paths.js';
import { compareVersions } from '../basics/versions.js';
import type { Machine, Platform } from './platform.js';

/** What every machine of one kind has. */
interface BaseSystem {
  /** Globs on the names by which programs ask for libraries. */
  libraries: string[];
  /** The paths of `#!` interpreters. */
  interpreters: string[];
}

const words = (text: string): string[] => text.trim().split(/\s+/);
const under = (folders: string, names: string): string[] =>
  words(folders).flatMap((folder) => words(names).map((name) => `${folder}/${name}`));

// Those of glibc and GCC, as in auditwheel's manylinux-policy.json, and those that the essential packages of Debian 12
// depend on. The policy's X11, GL, GLib, expat and libatomic are left out: pep600_compliance has to install them.
const GLIBC: BaseSystem = {
  libraries: words(`
    ld-linux* ld64.so.* libc.so.6 libm.so.6 libmvec.so.1 libdl.so.2 libpthread.so.0 librt.so.1 libutil.so.1 libanl.so.1
    libresolv.so.2 libnsl.so.1 libthread_db.so.1 libBrokenLocale.so.1 libcrypt.so.1 libgcc_s.so.1 libstdc++.so.6
    libz.so.1 libbz2.so.1 libbz2.so.1.0 liblzma.so.5 libzstd.so.1 libtinfo.so.6 libacl.so.1 libattr.so.1 libselinux.so.1
    libgmp.so.10 libuuid.so.1`),
  interpreters: under('/bin /usr/bin', 'sh bash dash env awk sed cat true false perl'),
};

/** musl's loader is all of these itself. */
export const MUSL_NAMES = words('ld-musl-* libc.* libm.* libdl.* libpthread.* librt.* libutil.* libxnet.*');

// Alpine's mini root file system: musl, BusyBox, and what apk needs.
const MUSL: BaseSystem = {
  libraries: [...MUSL_NAMES, ...words('libz.so.1 libssl.so.3 libcrypto.so.3')],
  interpreters: [...under('/bin', 'sh ash sed cat true false busybox'), ...under('/usr/bin', 'env awk')],
};

// The NDK's "Native APIs", which hold all the system's libraries of auditwheel's android-policy.json.
// The NDK's C++ library, libc++_shared.so, is one that each app ships.
const ANDROID: BaseSystem = {
  libraries: words(`
    libc.so libm.so libdl.so libstdc++.so liblog.so libz.so libandroid.so libjnigraphics.so libEGL.so libGLESv1_CM.so
    libGLESv2.so libGLESv3.so libvulkan.so libOpenSLES.so libOpenMAXAL.so libaaudio.so libamidi.so libmediandk.so
    libcamera2ndk.so libnativewindow.so libneuralnetworks.so libsync.so libbinder_ndk.so libicu.so libnativehelper.so`),
  interpreters: under('/bin /system/bin', 'sh env'),
};

// Only Apple can write to these folders, and /bin is no link to /usr/bin. delocate leaves the same libraries alone.
const APPLE: BaseSystem = {
  libraries: ['/usr/lib/*', '/System/*'],
  interpreters: [
    ...under('/bin', 'sh bash dash zsh ksh csh tcsh cat'),
    ...under('/usr/bin', 'env awk sed true false perl ruby osascript'),
  ],
};

// The API sets, and the DLLs in System32 that programs commonly import. All are in delvewheel's lists of the DLLs on
// Windows' installation discs, except dxcore and icu, which came later in Windows 10, and gdiplus for x64.
const WINDOWS: BaseSystem = {
  libraries: [
    'api-ms-*',
    'ext-ms-*',
    'winspool.drv',
    'bthprops.cpl',
    ...words(`
      activeds advapi32 authz avicap32 avifil32 avrt bcrypt bcryptprimitives bluetoothapis cabinet cfgmgr32 combase
      comctl32 comdlg32 coremessaging credui crypt32 cryptbase cryptnet cryptsp cryptui d2d1 d3d9 d3d10 d3d11
      d3d12 d3dcompiler_47 dbgcore dbgeng dbghelp dcomp ddraw dhcpcsvc dhcpcsvc6 dinput8 dnsapi dsound dwmapi dwrite
      dxcore dxgi dxva2 esent fltlib fwpuclnt gdi32 gdiplus glu32 hid httpapi icu icuin icuuc imagehlp imm32 iphlpapi
      kernel32 kernelbase ktmw32 mf mfplat mfreadwrite mmdevapi mpr msacm32 mscms mscoree msi msimg32
      msvcp_win msvcrt msvfw32 mswsock ncrypt netapi32 netutils normaliz ntdll ntdsapi odbc32 ole32 oleacc oleaut32
      opengl32 pdh powrprof propsys psapi rasapi32 rpcrt4 rstrtmgr secur32 sechost sensapi setupapi shcore shell32
      shfolder shlwapi sspicli tdh ucrtbase uiautomationcore urlmon user32 userenv usp10 uxtheme
      version virtdisk webauthn websocket wer wevtapi windowscodecs winhttp wininet winmm winscard wintrust
      winusb wlanapi wldap32 ws2_32 wsock32 wtsapi32 xinput1_4 xinput9_1_0 xmllite`).map((name) => `${name}.dll`),
  ],
  interpreters: [],
};

/** Visual C++'s redistributable is on none of those discs. Bazel needs it, so every builder has it. */
export const VISUAL_CPP_RUNTIME = words('vcruntime140*.dll msvcp140*.dll concrt140.dll vcomp140.dll');

/** What some glibc systems lack of `GLIBC`. */
const LACKING: { names: string[]; on: (machine: Machine & Pick<Platform, 'base'>) => boolean }[] = [
  // Debian 12's libc6 has it for amd64, and for neither arm64 nor armhf. glibc 2.38 brought it to aarch64.
  {
    names: ['libmvec.so.1'],
    on: ({ cpu, glibc = '2.38' }) => cpu !== 'x86_64' && (cpu !== 'aarch64' || compareVersions(glibc, '2.38') < 0),
  },
  // pep600_compliance installs libnsl there. Perl and dash are packages of their own, and `.1.0` is Debian's name.
  { names: words('libnsl.so.1 libbz2.so.1.0 perl dash'), on: ({ base = '' }) => base.startsWith('rockylinux') },
];

const lacks = (machine: Machine, name: string): boolean =>
  LACKING.some(({ names, on }) => names.includes(name) && on(machine));

/** Empty for a system of which we do not know what it has. */
function baseSystems({ os, libc }: Machine): BaseSystem[] {
  if (os === 'linux') return libc ? [libc === 'musl' ? MUSL : GLIBC] : [GLIBC, MUSL];
  if (['macos', 'ios', 'tvos', 'watchos', 'visionos'].includes(os)) return [APPLE];
  return os === 'android' ? [ANDROID] : os === 'windows' ? [WINDOWS] : [];
}

/** Whether the scenario's `libraries` names it, by its path or by its file's name. */
export function isDeclared({ os, libraries = [] }: Machine, name: string): boolean {
  const fold = (text: string): string => (os === 'windows' ? text.toLowerCase() : text);
  return libraries.some((glob) => [name, lastSegment(name)].some((each) => matchesGlob(fold(glob), fold(each))));
}

/** Whether every such machine has the library. Nothing is missing from a system that we do not know. */
export function hasLibrary(machine: Machine, name: string): boolean {
  return getOrMake(libraryLookups, machine, () => remembering((each: string) => isAmongLibraries(machine, each)))(name);
}

const libraryLookups = new WeakMap<Machine, (name: string) => boolean>();

function isAmongLibraries(machine: Machine, name: string): boolean {
  const systems = baseSystems(machine);
  const asked = machine.os === 'windows' ? name.toLowerCase() : name;
  const isBase = systems.some(({ libraries }) => libraries.some((glob) => matchesGlob(glob, asked)));
  return systems.length === 0 || (isBase && !lacks(machine, name)) || isDeclared(machine, name);
}

/** Where every such machine has the interpreter of this file name. */
export function interpreterPaths(machine: Machine, name: string): string[] {
  const all = lacks(machine, name) ? [] : baseSystems(machine).flatMap(({ interpreters }) => interpreters);
  return all.filter((path) => lastSegment(path) === name);
}

/** As `hasLibrary`, for what a `#!` line names: a path, or a name that `env` looks up. */
export function hasInterpreter(machine: Machine, name: string): boolean {
  const isBase = interpreterPaths(machine, lastSegment(name)).some((path) => path === name || !name.includes('/'));
  return baseSystems(machine).length === 0 || isBase || isDeclared(machine, name);
}

// From GCC's manual, "ABI Policy and Guidelines": the first GLIBCXX version that came with each CXXABI version.
// auditwheel's policies agree with each row that they have.
const CXXABI_SINCE: [cxxabi: string, glibcxx: string][] = [
  ['1.3.5', '3.4.15'],
  ['1.3.6', '3.4.17'],
  ['1.3.7', '3.4.18'],
  ['1.3.8', '3.4.20'],
  ['1.3.9', '3.4.21'],
  ['1.3.10', '3.4.22'],
  ['1.3.11', '3.4.23'],
  ['1.3.12', '3.4.26'],
  ['1.3.13', '3.4.29'],
  ['1.3.14', '3.4.31'],
  ['1.3.15', '3.4.33'],
];

/** The GLIBCXX version of the oldest libstdc++ that has a symbol version such as `CXXABI_1.3.13`. */
export function glibcxxFor(symbolVersion: string): string | undefined {
  const [family, version = ''] = symbolVersion.split('_');
  if (family === 'GLIBCXX') return version;
  if (compareVersions(version, CXXABI_SINCE.at(-1)![0]) > 0) return '3.4.35';
  return CXXABI_SINCE.find(([cxxabi]) => cxxabi === version)?.[1];
}
