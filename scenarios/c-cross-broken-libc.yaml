# yaml-language-server: $schema=../schema/scenario.schema.json
# Alpine gets a program that is linked against glibc. The os and the cpu are right, and it still cannot start.
workspace: ../workspaces/c-cross
offline: true
requires:
  - { program: micromamba, install: '"${SHELL}" <(curl -L micro.mamba.pm/install.sh)' }
build_targets: ['//app:hello']
build_flags: ['--extra_toolchains=//broken/libc:all']

matrix:
  exec: [ubuntu-x86_64]
  target: [ubuntu-x86_64, alpine-x86_64]

platforms:
  alpine-x86_64: { constraints: ['//platforms:musl'] }

expect:
  - label: //app:hello
    when: { target: alpine-x86_64 }
    fails: { check: target-fit, message: '*glibc*musl*' }
