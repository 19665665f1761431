#!/bin/sh
# Makes the image of the exec platform debian-13, builds in it, and runs what was built.
# BASE names another Debian 13 image to start from. Arguments go to `toolchain-matrix run`.
set -eu
here=$(cd "$(dirname "$0")" && pwd)
project=$here/../..

# The host's network also works on an engine that has no bridge.
docker build --network host --build-arg "BASE=${BASE:-debian:13}" --tag toolchain-matrix-swift:debian-13 - <"$here/Containerfile"
npm --prefix "$project" run --silent build
exec node "$project/dist/cli.js" run "$project/scenarios/swift-embedded.yaml" --only '*/debian-13/*' --runner docker --depth run "$@"
