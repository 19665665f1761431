"""A program that is put together by the exec platform's Node, and ships the target platform's."""

load(":launcher.bzl", "launcher")

_TOOLCHAIN_TYPE = Label("//node:toolchain_type")
_RUNTIME_TOOLCHAIN_TYPE = Label("//node:runtime_toolchain_type")

BINARY_ATTRS = {
    "srcs": attr.label_list(doc = "Scripts, joined in this order.", allow_files = [".js"], mandatory = True),
    "_concatenate": attr.label(allow_single_file = True, default = Label("//node:concatenate.mjs")),
}

def build_binary(ctx, toolchain_type, runtime_toolchain_type):
    """Declares a binary's actions. The faulty rule in //broken calls this with one type for both jobs.

    Args:
        ctx: The context of a rule with BINARY_ATTRS.
        toolchain_type: The type whose Node runs in the action.
        runtime_toolchain_type: The type whose Node is shipped.

    Returns:
        The rule's providers.
    """
    script = ctx.actions.declare_file(ctx.label.name + ".cjs")
    ctx.actions.run(
        executable = ctx.toolchains[toolchain_type].node,
        arguments = [ctx.actions.args().add(ctx.file._concatenate).add(script).add_all(ctx.files.srcs)],
        inputs = [ctx.file._concatenate] + ctx.files.srcs,
        outputs = [script],
        mnemonic = "NodeConcatenate",
        progress_message = "Joining the scripts of %{label}",
        toolchain = toolchain_type,
    )

    runtime = ctx.toolchains[runtime_toolchain_type].node
    return [DefaultInfo(
        executable = launcher(ctx, runtime, [script]),
        runfiles = ctx.runfiles([runtime, script]),
    )]

def _node_binary_impl(ctx):
    return build_binary(ctx, _TOOLCHAIN_TYPE, _RUNTIME_TOOLCHAIN_TYPE)

node_binary = rule(
    doc = "A Node program with its runtime. It can be built on any platform for any other.",
    implementation = _node_binary_impl,
    attrs = BINARY_ATTRS,
    executable = True,
    toolchains = [_TOOLCHAIN_TYPE, _RUNTIME_TOOLCHAIN_TYPE],
)

node_test = rule(
    doc = "A Node program that passes by exiting with 0.",
    implementation = _node_binary_impl,
    attrs = BINARY_ATTRS,
    test = True,
    toolchains = [_TOOLCHAIN_TYPE, _RUNTIME_TOOLCHAIN_TYPE],
)
