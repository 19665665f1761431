# yaml-language-server: $schema=../schema/scenario.schema.json
# With no bootstrap type, the compiler is built with the toolchain that it is a part of.
workspace: ../workspaces/bootstrap
offline: true
requires: [{ program: npm, install: 'sudo apt-get install npm' }]
build_targets: ['//app:primes']
build_flags: ['--extra_toolchains=//broken/one_type:all']

matrix:
  exec: [ubuntu-x86_64]
  target: [ubuntu-x86_64, ubuntu-aarch64]

expect:
  - label: //app:primes
    fails: { check: resolves, message: '*cycle*//broken/one_type:stage1*' }
