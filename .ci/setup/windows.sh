# Node for Windows, which runs the command line under Wine.
conda_install windows-node nodejs=22 --platform=win-64
export TOOLCHAIN_MATRIX_TEST_WINDOWS_NODE=$TOOLS/windows-node/node.exe
