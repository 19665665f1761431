# yaml-language-server: $schema=../schema/scenario.schema.json
# Each Linux distribution builds with its own Swift. Any machine can resolve this; to build it and boot the firmware,
# run workspaces/swift-embedded/build-and-boot.sh.
workspace: ../workspaces/swift-embedded
offline: true
build_targets: ['//firmware:Application', '//hello']

matrix:
  exec: [debian-13, ubuntu-24.04]
  target: [rpi4-baremetal, debian-13, ubuntu-24.04]
  exclude:
    - { exec: debian-13, target: ubuntu-24.04 }
    - { exec: ubuntu-24.04, target: debian-13 }

platforms:
  debian-13:
    os: linux
    cpu: x86_64
    libc: glibc
    glibc: '2.41'
    constraints: ['//distribution:debian_13']
    image: toolchain-matrix-swift:debian-13
    vars: { distribution: debian_13 }
  ubuntu-24.04:
    os: linux
    cpu: x86_64
    libc: glibc
    glibc: '2.39'
    constraints: ['//distribution:ubuntu_24_04']
    image: swift:6.0.3-noble
    vars: { distribution: ubuntu_24_04 }

expect:
  - label: //firmware:Application
    when: { target: rpi4-baremetal }
    toolchains:
      '//swift:toolchain_type': '//toolchains:${{ exec.distribution }}_embedded_swift'
    actions:
      - mnemonic: SwiftCompile
        args: ['-target', 'aarch64-none-none-elf', '-enable-experimental-feature', 'Embedded']
    outputs:
      - { path: '*/Application.bin', format: raw }
    run: { stdout: 'Hello from Embedded Swift on a Raspberry Pi *' }

  - label: //hello
    when: { cross: false }
    toolchains:
      '//swift:toolchain_type': '//toolchains:${{ exec.distribution }}_swift'
    actions:
      - { mnemonic: SwiftCompile, not_args: ['Embedded'] }
    run: { stdout: 'Hello from Swift on Linux*' }

allow:
  - { check: host-leak, reason: "Swift is a part of the exec platform's image, which pins it." }
