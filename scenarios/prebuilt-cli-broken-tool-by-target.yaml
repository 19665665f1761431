# yaml-language-server: $schema=../schema/scenario.schema.json
# The build tool is constrained by target, so in every cross cell the action runs an esbuild that cannot run there.
workspace: ../workspaces/prebuilt-cli
offline: true
requires: [{ program: npm, install: 'sudo apt-get install npm' }]
build_targets: ['//app:site']
build_flags: ['--extra_toolchains=//broken/tool_by_target:all']

matrix:
  exec: [macos-arm64, ubuntu-x86_64, windows-x86_64]
  target: [macos-arm64, ubuntu-x86_64, windows-x86_64]

expect:
  - label: //app:site
    when: { cross: true }
    fails: { check: exec-fit, message: '*esbuild*' }
