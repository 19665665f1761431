"""The fault: the toolchain's options are only a default, so a target that sets one option loses all the others."""

load("//kotlin:defs.bzl", "BINARY_ATTRS", "RUNTIME_TOOLCHAIN_TYPE", "TOOLCHAIN_TYPE", "build_binary")
load("//kotlin:options.bzl", "KotlinOptionsInfo")

def _forgetful_binary_impl(ctx):
    options = ctx.attr.options[KotlinOptionsInfo] if ctx.attr.options else ctx.toolchains[TOOLCHAIN_TYPE].options
    return build_binary(ctx, options)

forgetful_binary = rule(
    implementation = _forgetful_binary_impl,
    attrs = BINARY_ATTRS,
    executable = True,
    toolchains = [TOOLCHAIN_TYPE, RUNTIME_TOOLCHAIN_TYPE],
)
