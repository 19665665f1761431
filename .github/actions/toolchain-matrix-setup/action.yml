name: What the example scenarios require
description: The reusable workflow calls this before each build and finish job. npm is on every runner already.

runs:
  using: composite
  steps:
    - uses: mamba-org/setup-micromamba@v3
      with: { init-shell: none }
