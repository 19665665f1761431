"""The implementation behind the runtime toolchain type."""

def _bun_toolchain_impl(ctx):
    return [platform_common.ToolchainInfo(bun = ctx.file.bun)]

bun_toolchain = rule(
    doc = "Wraps one platform's prebuilt Bun.",
    implementation = _bun_toolchain_impl,
    attrs = {
        "bun": attr.label(allow_single_file = True, mandatory = True),
    },
)
