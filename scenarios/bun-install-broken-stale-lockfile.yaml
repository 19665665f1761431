# yaml-language-server: $schema=../schema/scenario.schema.json
# package.json has a dependency that the lockfile lacks, so the frozen install refuses.
workspace: ../workspaces/bun-install
offline: true
requires: [{ program: npm, install: 'sudo apt-get install npm' }]
build_targets: ['//broken:stale_lockfile']

matrix:
  exec: [macos-arm64, ubuntu-x86_64]
  target: [ubuntu-x86_64]

expect:
  - label: //broken:stale_lockfile
    fails: { check: resolves, message: '*lockfile is frozen*' }
