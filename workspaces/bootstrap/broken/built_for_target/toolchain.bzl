"""The fault: cfg = "target", so a cross build makes a compiler for the target platform and then tries to run it."""

load("//mini:toolchain.bzl", "CPU_ATTR", "stage1_toolchain_impl")

built_for_target_toolchain = rule(
    implementation = stage1_toolchain_impl,
    attrs = {
        "compiler": attr.label(cfg = "target", executable = True, mandatory = True),
        "cpu": CPU_ATTR,
    },
)
