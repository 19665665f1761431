# yaml-language-server: $schema=../schema/scenario.schema.json
# No toolchain names its distribution, so the first registered one wins everywhere: Ubuntu gets Debian's Swift.
workspace: ../workspaces/swift-embedded
offline: true
build_targets: ['//firmware:Application']
build_flags: ['--extra_toolchains=//broken/no_distribution:all']

matrix:
  exec: [debian-13, ubuntu-24.04]
  target: [rpi4-baremetal]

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
    toolchains:
      '//swift:toolchain_type': '//toolchains:${{ exec.distribution }}_embedded_swift'

  - label: //firmware:Application
    when: { exec: ubuntu-24.04 }
    fails: { check: toolchain, message: '*debian_13_embedded_swift*' }

allow:
  - { check: host-leak, reason: "Swift is a part of the exec platform's image, which pins it." }
