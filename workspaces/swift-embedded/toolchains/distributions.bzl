"""The distributions that have a Swift, and the constraints of the platforms that it deals with."""

# Debian's own package, and the build for Ubuntu in Swift's official image. Even their names for Linux differ.
DISTRIBUTIONS = {
    "debian_13": struct(bin_dir = "/usr/libexec/swift/bin", triple = "x86_64-pc-linux-gnu"),
    "ubuntu_24_04": struct(bin_dir = "/usr/bin", triple = "x86_64-unknown-linux-gnu"),
}

LINUX_X86_64 = ["@platforms//os:linux", "@platforms//cpu:x86_64"]

BARE_AARCH64 = ["@platforms//os:none", "@platforms//cpu:aarch64"]
