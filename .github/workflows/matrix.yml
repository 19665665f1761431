# The example scenarios, on real runners, through the workflow that users call.
name: matrix

on:
  push:
    branches: [main]
  pull_request:
  workflow_call:
    outputs:
      passed:
        description: '`true` if the gate passed.'
        value: ${{ jobs.scenarios.outputs.passed }}

permissions:
  contents: read

jobs:
  scenarios:
    uses: ./.github/workflows/reusable.yml
    with:
      scenarios: scenarios
