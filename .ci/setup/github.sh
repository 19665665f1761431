# The report's page is tested in Chromium, and the workflows with actionlint (which calls shellcheck) and act.
apt_install chromium git
conda_install github actionlint=1.7.12 act=0.2.87 shellcheck
export TOOLCHAIN_MATRIX_TEST_GITHUB_TOOLS=$TOOLS/github/bin
