"""The implementation behind all three toolchain types."""

def _node_toolchain_impl(ctx):
    return [platform_common.ToolchainInfo(node = ctx.file.node)]

node_toolchain = rule(
    doc = "Wraps one platform's prebuilt Node.",
    implementation = _node_toolchain_impl,
    attrs = {
        "node": attr.label(allow_single_file = True, mandatory = True),
    },
)
