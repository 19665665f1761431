# yaml-language-server: $schema=../schema/scenario.schema.json
# The toolchain takes its compiler with cfg = "target", so a cross build makes a compiler that it cannot run.
workspace: ../workspaces/bootstrap
offline: true
requires: [{ program: npm, install: 'sudo apt-get install npm' }]
build_targets: ['//app:primes']
build_flags: ['--extra_toolchains=//broken/built_for_target:all']

matrix:
  exec: [ubuntu-x86_64, ubuntu-aarch64]
  target: [ubuntu-x86_64, ubuntu-aarch64]

expect:
  - label: //app:primes
    when: { cross: true }
    fails: { check: exec-fit, message: '*stage1*' }
