# yaml-language-server: $schema=../schema/scenario.schema.json
# One toolchain type both builds and ships. All is well while exec and target are the same; every cross cell ships an
# esbuild that cannot run. Delete `expect` to see the failures as their author would.
workspace: ../workspaces/prebuilt-cli
offline: true
requires: [{ program: npm, install: 'sudo apt-get install npm' }]
build_targets: ['//broken/one_type:site']

matrix:
  exec: [macos-arm64, ubuntu-x86_64, ubuntu-aarch64, windows-x86_64]
  target: [macos-arm64, ubuntu-x86_64, ubuntu-aarch64, windows-x86_64, rpi-armv7]

expect:
  - label: //broken/one_type:site
    when: { cross: true }
    fails: { check: target-fit, message: '*esbuild*' }
