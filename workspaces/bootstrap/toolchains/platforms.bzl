"""The cpus that the compiler makes code for, and so can run on, with their platforms' constraints."""

PLATFORMS = {
    "aarch64": ["@platforms//os:linux", "@platforms//cpu:aarch64"],
    "x86_64": ["@platforms//os:linux", "@platforms//cpu:x86_64"],
}
