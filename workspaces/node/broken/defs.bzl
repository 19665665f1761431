"""The fault: one toolchain type both builds and ships. BUILD.bazel has the usual attempt to make that work."""

load("//node:binary.bzl", "BINARY_ATTRS", "build_binary")

_TOOLCHAIN_TYPE = Label(":toolchain_type")

def _one_type_binary_impl(ctx):
    return build_binary(ctx, _TOOLCHAIN_TYPE, _TOOLCHAIN_TYPE)

one_type_binary = rule(
    implementation = _one_type_binary_impl,
    attrs = BINARY_ATTRS,
    executable = True,
    toolchains = [_TOOLCHAIN_TYPE],
)
