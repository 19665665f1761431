# yaml-language-server: $schema=../schema/scenario.schema.json
# The toolchains are registered for //esbuild:toolchain_type, and the rule asks for another type of the same name.
workspace: ../workspaces/prebuilt-cli
offline: true
requires: [{ program: npm, install: 'sudo apt-get install npm' }]
build_targets: ['//broken/same_name_type:site']

matrix:
  exec: [macos-arm64, ubuntu-x86_64]
  target: [macos-arm64, ubuntu-x86_64]

expect:
  - label: //broken/same_name_type:site
    fails: { check: resolves, message: '*//broken/same_name_type:toolchain_type*' }
