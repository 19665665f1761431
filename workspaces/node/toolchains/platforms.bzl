"""The platforms that have a Node in MODULE.bazel, and their constraints."""

PLATFORMS = {
    "linux_aarch64": ["@platforms//os:linux", "@platforms//cpu:aarch64"],
    "linux_x86_64": ["@platforms//os:linux", "@platforms//cpu:x86_64"],
    "macos_aarch64": ["@platforms//os:macos", "@platforms//cpu:aarch64"],
    "windows_x86_64": ["@platforms//os:windows", "@platforms//cpu:x86_64"],
}
