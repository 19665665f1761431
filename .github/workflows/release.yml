name: release

on:
  push:
    tags: ['v*.*.*']

permissions:
  contents: read

jobs:
  ci:
    uses: ./.github/workflows/ci.yml

  toolchains:
    uses: ./.github/workflows/matrix.yml

  # Apart from the release, so that no dependency's code runs beside a token that can write.
  pack:
    runs-on: ubuntu-24.04
    steps:
      - uses: actions/checkout@v7
        with: { persist-credentials: false }
      - name: Compare the tag with package.json
        run: |
          if [ "$GITHUB_REF_NAME" != "v$(jq -r .version package.json)" ]; then
            echo '::error file=package.json::The tag is not this version. Delete the tag, and correct one of the two.'
            exit 1
          fi
      - run: npm ci --ignore-scripts
      - run: npm pack
      - uses: actions/upload-artifact@v7
        with: { name: package, path: '*.tgz', if-no-files-found: error, overwrite: true }

  release:
    needs: [ci, toolchains, pack]
    if: needs.toolchains.outputs.passed == 'true'
    runs-on: ubuntu-24.04
    permissions:
      contents: write
    env:
      GH_TOKEN: ${{ github.token }}
      GH_REPO: ${{ github.repository }}
    steps:
      - uses: actions/download-artifact@v8
        with: { name: package }
      - run: gh release create "$GITHUB_REF_NAME" ./*.tgz --verify-tag --generate-notes
      - name: Move the major tag, which users' workflows name
        if: ${{ !contains(github.ref_name, '-') }}
        run: |
          major=${GITHUB_REF_NAME%%.*}
          gh api -X PATCH "repos/$GH_REPO/git/refs/tags/$major" -f sha="$GITHUB_SHA" -F force=true ||
            gh api "repos/$GH_REPO/git/refs" -f ref="refs/tags/$major" -f sha="$GITHUB_SHA"
