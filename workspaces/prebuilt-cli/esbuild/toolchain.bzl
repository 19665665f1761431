"""The implementation behind both toolchain types."""

def _esbuild_toolchain_impl(ctx):
    return [platform_common.ToolchainInfo(esbuild = ctx.file.esbuild)]

esbuild_toolchain = rule(
    doc = "Wraps one platform's prebuilt esbuild.",
    implementation = _esbuild_toolchain_impl,
    attrs = {
        "esbuild": attr.label(allow_single_file = True, mandatory = True),
    },
)
