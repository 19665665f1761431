"""The platforms that have a Bun in MODULE.bazel."""

PLATFORMS = {
    "linux_aarch64": ["@platforms//os:linux", "@platforms//cpu:aarch64"],
    "linux_x86_64": ["@platforms//os:linux", "@platforms//cpu:x86_64"],
    "macos_aarch64": ["@platforms//os:macos", "@platforms//cpu:aarch64"],
    "macos_x86_64": ["@platforms//os:macos", "@platforms//cpu:x86_64"],
    "windows_aarch64": ["@platforms//os:windows", "@platforms//cpu:aarch64"],
    "windows_x86_64": ["@platforms//os:windows", "@platforms//cpu:x86_64"],
}

def bun_label(platform):
    """The label of one platform's Bun. Naming it fetches nothing."""
    return Label("@bun_{}//:bin/bun{}".format(platform, ".exe" if platform.startswith("windows") else ""))
