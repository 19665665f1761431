# yaml-language-server: $schema=../schema/scenario.schema.json
# The host's Bun installs the packages, and the app ships them with the target's Bun and the target's addon.
workspace: ../workspaces/bun-install
offline: true
requires: [{ program: npm, install: 'sudo apt-get install npm' }]
build_targets: ['//app:production', '//app:development']

matrix:
  exec: [macos-arm64, ubuntu-x86_64, windows-x86_64]
  target: [macos-arm64, ubuntu-x86_64, ubuntu-aarch64, windows-x86_64]

platforms:
  macos-arm64: { vars: { bun: darwin-arm64 } }
  ubuntu-x86_64: { vars: { bun: linux-x64 } }
  ubuntu-aarch64: { vars: { bun: linux-arm64 } }
  windows-x86_64: { vars: { bun: win32-x64 } }

expect:
  - toolchains:
      '//bun:runtime_toolchain_type': '//toolchains:bun_${{ target.os }}_${{ target.cpu }}'

  # `production` leaves out the dev dependency, and no lifecycle script runs by default. The checksum is the addon's.
  - label: //app:production
    run:
      stdout: |
        Hello from Bun 1.3.14 on ${{ target.bun }}
        checksum: 3610a686
        test-helper: absent
        postinstall: did not run

  # Here the dev dependency is in, `omit` leaves out the optional one, and scripts run in the isolated home.
  - label: //app:development
    when: { cross: false }
    run:
      stdout: |
        Hello from Bun 1.3.14 on ${{ target.bun }}
        checksum: absent
        test-helper: installed
        postinstall: ran with the home *npm_development*isolated_home

  # The isolated linker keeps packages in a store of its own.
  - label: //app:development
    outputs:
      - { path: '*/node_modules/.bun/greeting*/index.js' }
