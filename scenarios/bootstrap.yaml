# yaml-language-server: $schema=../schema/scenario.schema.json
# A prebuilt stage 0 builds the compiler for the exec platform, and that compiler builds the app for the target.
workspace: ../workspaces/bootstrap
offline: true
requires: [{ program: npm, install: 'sudo apt-get install npm' }]
build_targets: ['//app:primes']

matrix:
  exec: [ubuntu-x86_64, ubuntu-aarch64]
  target: [ubuntu-x86_64, alpine-x86_64, rpi-aarch64]

expect:
  - label: //app:primes
    toolchains:
      '//mini:toolchain_type': '//toolchains:stage1_for_${{ target.cpu }}'
    actions:
      - { mnemonic: MiniCompile, args: ['${{ target.cpu }}', '*/app/primes', 'app/primes.mini'] }
    outputs:
      - { path: '*/primes', format: elf }
    run: { stdout: 'Primes: 2 3 5 7 11 13 17 19 23 29' }

  # Stage 1 is a tool: whatever the target, stage 0 compiles it for the exec platform's cpu.
  - label: //app:primes
    for: tools
    toolchains:
      '//mini:bootstrap_toolchain_type': '//toolchains:stage0_on_${{ exec.cpu }}_for_${{ exec.cpu }}'
