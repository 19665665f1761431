# The example workspaces fetch their own compilers, through npm and micromamba. Only their linter is installed here.
conda_install buildifier buildifier=8.5.1
export PATH=$PATH:$TOOLS/buildifier/bin

# The libraries that Node needs beside libc, to run under qemu-aarch64.
apt_install libstdc++6-arm64-cross
