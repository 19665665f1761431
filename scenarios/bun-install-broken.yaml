# yaml-language-server: $schema=../schema/scenario.schema.json
# An install script chose the addon for the host, and that addon ships to another target. The fault follows the machine
# that Bazel runs on, so the target is one that you are unlikely to be on.
workspace: ../workspaces/bun-install
offline: true
requires: [{ program: npm, install: 'sudo apt-get install npm' }]
build_targets: ['//broken:host_addon']

matrix:
  exec: [macos-arm64, ubuntu-x86_64, windows-x86_64]
  target: [windows-arm64]

expect:
  - label: //broken:host_addon
    when: { cross: true }
    fails: { check: target-fit, message: '*checksum/addon.node*' }
