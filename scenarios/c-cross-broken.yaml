# yaml-language-server: $schema=../schema/scenario.schema.json
# The ARMv6 board gets ARMv7 code. It builds without a word; only the program's own ARM attributes tell.
workspace: ../workspaces/c-cross
offline: true
requires:
  - { program: micromamba, install: '"${SHELL}" <(curl -L micro.mamba.pm/install.sh)' }
build_targets: ['//app:hello']
build_flags: ['--extra_toolchains=//broken/arm_level:all']

matrix:
  exec: [ubuntu-x86_64]
  target: [rpi-armv7, rpi-armv6]

expect:
  - label: //app:hello
    when: { target: rpi-armv6 }
    fails: { check: target-fit, message: '*v7*v6*' }
