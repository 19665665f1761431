name: released
offline: true
matrix:
  exec: [ubuntu-x86_64, rpi-armv7]
  target: [ubuntu-x86_64, macos-arm64]
build_targets: ['//:greet']
expect:
  - label: //:greet
    run: { args: [world], stdout: 'hello, world*' }
