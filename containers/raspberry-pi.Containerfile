# Runs outputs for rpi-aarch64 and rpi-armv7. Raspberry Pi OS is built on this Debian, and has its glibc.
ARG BASE=debian:bookworm-slim
# An engine that cannot run this cpu builds only this stage.
FROM ${BASE} AS bare
LABEL toolchain-matrix.image=raspberry-pi

FROM bare
# A real installation has these libraries, and the base image may not. Nothing else is added: no compiler, no runtime.
RUN set -e; missing=; \
    for need in libatomic.so.1:libatomic1 libstdc++.so.6:libstdc++6; do \
      ls /usr/lib/*/"${need%:*}" >/dev/null 2>&1 || missing="$missing ${need#*:}"; \
    done; \
    if [ -n "$missing" ]; then \
      apt-get update; \
      DEBIAN_FRONTEND=noninteractive apt-get install -y --no-install-recommends $missing; \
      rm -rf /var/lib/apt/lists/*; \
    fi
