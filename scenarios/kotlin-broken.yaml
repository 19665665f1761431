# yaml-language-server: $schema=../schema/scenario.schema.json
# A target with options of its own silently loses the toolchain's. The right toolchain is chosen and the build would
# succeed, so only the command line tells.
workspace: ../workspaces/kotlin
offline: true
requires:
  - { program: micromamba, install: '"${SHELL}" <(curl -L micro.mamba.pm/install.sh)' }
build_targets: ['//broken/dropped_options:plain', '//broken/dropped_options:with_options']

matrix:
  exec: [ubuntu-x86_64]
  target: [ubuntu-x86_64]

expect:
  - actions:
      - mnemonic: KotlinCompile
        args: ['-Werror', '-java-parameters']

  - label: //broken/dropped_options:with_options
    fails: { check: action, message: '*-Werror*' }
