# A Docker engine of our own, with no network, and base images for it made from Debian's packages.
apt_install docker.io mmdebstrap qemu-user-static

# base_image NAME MMDEBSTRAP-FLAG...: imports the image NAME. Its tar is made once for each set of flags.
base_image() {
  local name=$1
  shift
  local archive
  archive=$TOOLS/base-$name-$(echo "$*" | sha256sum | cut -c1-12).tar
  if [ ! -f "$archive" ]; then
    mmdebstrap --quiet --format=tar --dpkgopt=force-unsafe-io "$@" bookworm "$archive.part" \
      'deb http://deb.debian.org/debian bookworm main'
    mv "$archive.part" "$archive"
  fi
  docker import "$archive" "test-base/$name" >/dev/null
}

stop_docker() {
  kill "$docker_pid"
  wait "$docker_pid"
  # The engine leaves this one mount behind.
  umount "$SCRATCH/docker/exec/netns/default" 2>/dev/null || true
}

mkdir -p "$SCRATCH/docker"
echo '{}' >"$SCRATCH/docker/daemon.json"
export DOCKER_HOST=unix://$SCRATCH/docker/docker.sock
dockerd -H "$DOCKER_HOST" --config-file "$SCRATCH/docker/daemon.json" --pidfile "$SCRATCH/docker/pid" \
  --data-root "$SCRATCH/docker/data" --exec-root "$SCRATCH/docker/exec" \
  --bridge=none --iptables=false --ip6tables=false --ip-forward=false --ip-masq=false \
  >"$SCRATCH/docker/log" 2>&1 &
docker_pid=$!
at_exit stop_docker
for _ in $(seq 120); do
  docker version >/dev/null 2>&1 && break
  sleep 0.5
done
docker version >/dev/null || { cat "$SCRATCH/docker/log"; exit 1; }

# The builder's base holds all that its Containerfile would install. Node and npm are this machine's, since Debian's
# npm comes as hundreds of packages and would double the time.
base_image builder --variant=essential \
  --include=ca-certificates,curl,g++,git,patch,python3,unzip,xz-utils,zip \
  --customize-hook="copy-in $(realpath "$(command -v node)") /usr/local/bin" \
  --customize-hook="copy-in $(realpath "$(dirname "$(realpath "$(command -v npm)")")/..") /usr/local/lib" \
  --customize-hook='ln -s ../lib/npm/bin/npm-cli.js "$1/usr/local/bin/npm"' &
builder_pid=$!
# These are only unpacked, so that nothing of another cpu has to run.
small=dash,bash,coreutils,tar,libc-bin,libstdc++6,libatomic1,base-files
base_image arm64 --variant=extract --architectures=arm64 --include=$small
base_image armhf --variant=extract --architectures=armhf --include=$small
base_image musl --variant=extract --include=musl,busybox-static \
  --extract-hook='for tool in sh cat tar rm sleep; do ln -s busybox "$1/bin/$tool"; done; mkdir -p -m 1777 "$1/tmp"'
wait "$builder_pid"

export TOOLCHAIN_MATRIX_BASE_UBUNTU_X86_64=test-base/builder
export TOOLCHAIN_MATRIX_BASE_UBUNTU_AARCH64=test-base/arm64
export TOOLCHAIN_MATRIX_BASE_RPI_AARCH64=test-base/arm64
export TOOLCHAIN_MATRIX_BASE_RPI_ARMV7=test-base/armhf
export TOOLCHAIN_MATRIX_BASE_ALPINE_X86_64=test-base/musl
# Tests use no engine but the one named here.
export TOOLCHAIN_MATRIX_TEST_DOCKER_HOST=$DOCKER_HOST
