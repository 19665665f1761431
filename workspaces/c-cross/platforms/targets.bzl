"""The platforms that can be built for: how Bazel knows each, and how zig does."""

def _target(os, arch, triple, cpu = "baseline", libc = None):
    constraints = ["@platforms//os:" + os, "@platforms//cpu:" + arch]
    if libc:
        constraints.append("//platforms:" + libc)
    return struct(constraints = constraints, cpu = cpu, triple = triple)

# glibc 2.36 is that of Raspberry Pi OS 12. `aarch32` stands for ARMv6, which @platforms has no value for on Linux.
TARGETS = {
    "linux_aarch64": _target("linux", "aarch64", "aarch64-linux-gnu.2.36", libc = "glibc"),
    "linux_armv6": _target("linux", "aarch32", "arm-linux-gnueabihf.2.36", cpu = "arm1176jzf_s", libc = "glibc"),
    "linux_armv7": _target("linux", "armv7", "arm-linux-gnueabihf.2.36", cpu = "cortex_a7", libc = "glibc"),
    "linux_x86_64": _target("linux", "x86_64", "x86_64-linux-gnu.2.36", libc = "glibc"),
    "linux_x86_64_musl": _target("linux", "x86_64", "x86_64-linux-musl", libc = "musl"),
    "macos_aarch64": _target("macos", "aarch64", "aarch64-macos"),
    "windows_x86_64": _target("windows", "x86_64", "x86_64-windows-gnu"),
}
