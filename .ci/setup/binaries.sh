# The header parsers are tested on what a real compiler and real archivers make, against readelf and file.
apt_install clang lld binutils file zip xz-utils zstd musl libc6-armhf-cross libc6-armel-cross libc6-s390x-cross

# esbuild is a real Go program that its makers build for many platforms.
export TOOLCHAIN_MATRIX_TEST_ESBUILD=$TOOLS/esbuild-0.25.0
if [ ! -d "$TOOLCHAIN_MATRIX_TEST_ESBUILD" ]; then
  mkdir -p "$SCRATCH/esbuild"
  (cd "$SCRATCH/esbuild" && npm pack --silent @esbuild/{linux-arm,darwin-arm64,win32-x64,freebsd-x64}@0.25.0 >/dev/null)
  mv "$SCRATCH/esbuild" "$TOOLCHAIN_MATRIX_TEST_ESBUILD"
fi
