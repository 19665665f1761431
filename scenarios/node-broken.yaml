# yaml-language-server: $schema=../schema/scenario.schema.json
# One type, registered twice for each platform: by exec and by target. Of the two that match a cross cell, the first by
# name wins (linux_aarch64, linux_x86_64, macos_aarch64, windows_x86_64), so the alphabet decides what breaks.
workspace: ../workspaces/node
offline: true
requires: [{ program: npm, install: 'sudo apt-get install npm' }]
build_targets: ['//broken:hello']
build_flags: ['--extra_toolchains=//broken:all']

matrix:
  exec: [macos-arm64, ubuntu-x86_64]
  target: [macos-arm64, ubuntu-x86_64, ubuntu-aarch64, windows-x86_64]

expect:
  # The target's Node wins, and the action cannot run.
  - label: //broken:hello
    when: { exec: macos-arm64, target: 'ubuntu-*' }
    fails: { check: exec-fit, message: '*node_linux_*' }

  - label: //broken:hello
    when: { exec: ubuntu-x86_64, target: ubuntu-aarch64 }
    fails: { check: exec-fit, message: '*node_linux_aarch64*' }

  # The exec platform's Node wins. The build succeeds, and its output cannot run.
  - label: //broken:hello
    when: { cross: true, target: [macos-arm64, windows-x86_64] }
    fails: { check: target-fit, message: '*node_${{ exec.os }}_${{ exec.cpu }}*' }

  # The launcher is written for that Node too.
  - label: //broken:hello
    when: { target: windows-x86_64 }
    fails: { check: target-fit, message: '*a #! script*' }
