# What runs other platforms' programs, the libcs that dynamic ones need, and the compiler that makes the tests' own.
apt_install qemu-user-static qemu-system-arm wine wine64 libc6-arm64-cross libc6-armhf-cross clang lld
