# yaml-language-server: $schema=../schema/scenario.schema.json
# kotlinc gets the toolchain's options and then the target's, or the target's alone on request.
workspace: ../workspaces/kotlin
offline: true
requires:
  - { program: micromamba, install: '"${SHELL}" <(curl -L micro.mamba.pm/install.sh)' }
build_targets: ['//app:merged', '//app:overridden', '//app:refused']

matrix:
  exec: [ubuntu-x86_64, windows-x86_64]
  target: [ubuntu-x86_64, windows-x86_64]

expect:
  # All of these arguments are in a param file.
  - label: //app:merged
    toolchains:
      '//kotlin:toolchain_type': '//toolchains:kotlinc_${{ exec.os }}_${{ exec.cpu }}'
      '//kotlin:runtime_toolchain_type': '//toolchains:jvm_${{ target.os }}_${{ target.cpu }}'
    actions:
      - mnemonic: KotlinCompile
        args:
          - '-jvm-target'
          - '21' # the target's, in place of the toolchain's 17
          - '-Werror' # the toolchain's
          - '-opt-in=kotlin.ExperimentalUnsignedTypes' # the toolchain's
          - '-opt-in=kotlin.ExperimentalStdlibApi' # the target's
          - '-java-parameters' # the toolchain's
          - '-Xno-param-assertions' # the target's
        not_args: ['17']
    run: { stdout: 'Compiled for Java 21, with parameter names*' }

  - label: //app:overridden
    actions:
      - mnemonic: KotlinCompile
        args: ['-jvm-target=1.8'] # through the escape hatch
        not_args: ['-jvm-target', '-Werror', '-opt-in=*', '-java-parameters']
    run: { stdout: 'Compiled for Java 8, without parameter names*' }

  - label: //app:refused
    fails: { check: resolves, message: '*-jvm-target=1.8 is refused*unchecked_flags*' }
