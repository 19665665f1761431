# Builds for ubuntu-x86_64 and ubuntu-aarch64: what Bazel's own rules and common repository rules call.
# Bazel is not in it, since its version is the scenario's choice.
ARG BASE=ubuntu:24.04
FROM ${BASE}
LABEL toolchain-matrix.image=ubuntu-builder

# Only what the base lacks is installed, so a base that has it all builds with no network.
RUN set -e; missing=; \
    [ -s /etc/ssl/certs/ca-certificates.crt ] || missing=ca-certificates; \
    for need in curl g++ git npm patch python3 unzip xz:xz-utils zip; do \
      command -v "${need%:*}" >/dev/null || missing="$missing ${need#*:}"; \
    done; \
    if [ -n "$missing" ]; then \
      echo "Installing $missing"; \
      apt-get update; \
      DEBIAN_FRONTEND=noninteractive apt-get install -y --no-install-recommends $missing; \
      rm -rf /var/lib/apt/lists/*; \
    fi
