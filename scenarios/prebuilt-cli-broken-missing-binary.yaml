# yaml-language-server: $schema=../schema/scenario.schema.json
# The Windows toolchain names a file that its package does not have. Only those who build on Windows are hit.
workspace: ../workspaces/prebuilt-cli
offline: true
requires: [{ program: npm, install: 'sudo apt-get install npm' }]
build_targets: ['//app:site']
build_flags: ['--extra_toolchains=//broken/missing_binary:all']

matrix:
  exec: [macos-arm64, ubuntu-x86_64, windows-x86_64]
  target: [ubuntu-x86_64, windows-x86_64]

expect:
  - label: //app:site
    when: { exec: windows-x86_64 }
    fails: { check: resolves, message: '*esbuild_windows_x86_64//:bin/esbuild*' }
