# yaml-language-server: $schema=../schema/scenario.schema.json
# The code takes `char` for signed. Every toolchain is right, and only a test on the other cpu tells.
workspace: ../workspaces/c-cross
offline: true
requires:
  - { program: micromamba, install: '"${SHELL}" <(curl -L micro.mamba.pm/install.sh)' }
build_targets: ['//broken/char_sign:deltas_test']
test_targets: ['//broken/char_sign:deltas_test']

matrix:
  exec: [ubuntu-x86_64]
  target: [ubuntu-x86_64, rpi-aarch64]

expect:
  - label: //broken/char_sign:deltas_test
    when: { target: rpi-aarch64 }
    fails: { check: test, message: '*5 - 2 - 1 gave 514*' }
