"""Outputs that hold V8's heap or compiled code, and so load only in the Node that made them.

They look like plain data, so nothing would stop a cross build from shipping a useless one. A toolchain type that is
constrained by both platforms turns that into an error at analysis.
"""

load(":launcher.bzl", "launcher")

_TOOLCHAIN_TYPE = Label("//node:same_platform_toolchain_type")

_ATTRS = {
    "main": attr.label(allow_single_file = [".js"], mandatory = True),
}

def _node_snapshot_binary_impl(ctx):
    node = ctx.toolchains[_TOOLCHAIN_TYPE].node
    blob = ctx.actions.declare_file(ctx.label.name + ".blob")
    ctx.actions.run(
        executable = node,
        arguments = [ctx.actions.args().add("--snapshot-blob", blob).add("--build-snapshot", ctx.file.main)],
        inputs = [ctx.file.main],
        outputs = [blob],
        mnemonic = "NodeSnapshot",
        progress_message = "Taking the startup snapshot of %{label}",
        toolchain = _TOOLCHAIN_TYPE,
    )
    return [DefaultInfo(
        executable = launcher(ctx, node, ["--snapshot-blob", blob, "--"]),
        runfiles = ctx.runfiles([node, blob]),
    )]

node_snapshot_binary = rule(
    doc = "Runs `main` at build time, and starts from the heap that it left.",
    implementation = _node_snapshot_binary_impl,
    attrs = _ATTRS,
    executable = True,
    toolchains = [_TOOLCHAIN_TYPE],
)

def _node_sea_blob_impl(ctx):
    blob = ctx.actions.declare_file(ctx.label.name + ".blob")
    config = ctx.actions.declare_file(ctx.label.name + ".json")
    ctx.actions.write(config, json.encode({"main": ctx.file.main.path, "output": blob.path, "useSnapshot": True}))
    ctx.actions.run(
        executable = ctx.toolchains[_TOOLCHAIN_TYPE].node,
        arguments = [ctx.actions.args().add("--experimental-sea-config", config)],
        inputs = [config, ctx.file.main],
        outputs = [blob],
        mnemonic = "NodeSeaBlob",
        progress_message = "Preparing the single executable %{label}",
        toolchain = _TOOLCHAIN_TYPE,
    )
    return [DefaultInfo(files = depset([blob]))]

node_sea_blob = rule(
    doc = "The blob, with a startup snapshot of `main`, that turns a copy of Node into a single executable.",
    implementation = _node_sea_blob_impl,
    attrs = _ATTRS,
    toolchains = [_TOOLCHAIN_TYPE],
)
