// The values of the `platforms` module, 1.0.0. A generated platform() that named any other would fail in Bazel, and
// the failure would be blamed on the workspace.

export const OS_VALUES = (
  'linux macos windows none android chromiumos emscripten freebsd fuchsia haiku ios netbsd nixos openbsd qnx tvos ' +
  'uefi visionos vxworks wasi watchos'
).split(' ');

export const CPU_VALUES = (
  'x86_64 aarch64 aarch32 arm64_32 arm64e armv6-m armv7 armv7-m armv7e-m armv7e-mf armv7k armv8-m cortex-r52 ' +
  'cortex-r82 i386 mips64 ppc ppc32 ppc64le riscv32 riscv64 s390x wasm32 wasm64 x86_32'
).split(' ');
