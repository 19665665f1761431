# Runs outputs for alpine-x86_64. It has no glibc and no gcompat, so a glibc program fails as it would for users.
ARG BASE=alpine:3.22
# An engine that cannot run this cpu builds only this stage.
FROM ${BASE} AS bare
LABEL toolchain-matrix.image=alpine

FROM bare
# Bazel's launchers are bash scripts, and musl builds of Node and other runtimes link libstdc++.
RUN set -e; missing=; \
    command -v bash >/dev/null || missing=bash; \
    [ -e /usr/lib/libstdc++.so.6 ] || missing="$missing libstdc++"; \
    if [ -n "$missing" ] && command -v apk >/dev/null; then apk add --no-cache $missing; fi
