# yaml-language-server: $schema=../schema/scenario.schema.json
# Three toolchain types on real Node binaries: one by exec, one by target, and one by both.
workspace: ../workspaces/node
offline: true
requires: [{ program: npm, install: 'sudo apt-get install npm' }]
build_targets: ['//app:hello', '//app:primes', '//app:primes_sea']
test_targets: ['//app:all']

matrix:
  exec: [macos-arm64, ubuntu-x86_64, ubuntu-aarch64, windows-x86_64]
  target: [macos-arm64, ubuntu-x86_64, ubuntu-aarch64, windows-x86_64]

platforms:
  macos-arm64: { vars: { node: darwin-arm64 } }
  ubuntu-x86_64: { vars: { node: linux-x64 } }
  ubuntu-aarch64: { vars: { node: linux-arm64 } }
  windows-x86_64: { vars: { node: win32-x64 } }

expect:
  - label: //app:hello
    toolchains:
      '//node:toolchain_type': '//toolchains:node_${{ exec.os }}_${{ exec.cpu }}'
      '//node:runtime_toolchain_type': '//toolchains:node_${{ target.os }}_${{ target.cpu }}'
    actions:
      - mnemonic: NodeConcatenate
        args: ['*/hello.cjs', 'app/greeting.js', 'app/main.js']
    run: { args: [matrix], stdout: 'Hello, matrix, from Node v22.22.3 on ${{ target.node }}' }

  - label: //app:primes
    when: { cross: false }
    toolchains:
      '//node:same_platform_toolchain_type': '//toolchains:node_${{ target.os }}_${{ target.cpu }}'
    actions:
      - { mnemonic: NodeSnapshot, args: ['--build-snapshot', 'app/primes.js'] }
    run: { stdout: '1229 primes below 10000' }

  - label: //app:primes_sea
    when: { cross: false }
    toolchains:
      '//node:same_platform_toolchain_type': '//toolchains:node_${{ target.os }}_${{ target.cpu }}'
    actions:
      - { mnemonic: NodeSeaBlob, args: ['--experimental-sea-config', '*/primes_sea.json'] }
    outputs:
      - { path: '*/primes_sea.blob' }

  # Here a refusal is the right answer: the target's Node could not load what the exec platform's had made.
  - label: //app:primes
    when: { cross: true }
    fails: { check: resolves, message: '*//node:same_platform_toolchain_type*' }

  - label: //app:primes_sea
    when: { cross: true }
    fails: { check: resolves, message: '*//node:same_platform_toolchain_type*' }
