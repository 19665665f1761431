"""Rules that compile Mini to a static Linux executable. They differ only in the toolchain type that they ask for."""

_BOOTSTRAP_TOOLCHAIN_TYPE = Label("//mini:bootstrap_toolchain_type")
_TOOLCHAIN_TYPE = Label("//mini:toolchain_type")

_ATTRS = {
    "srcs": attr.label_list(allow_files = [".mini"], mandatory = True),
    "_runtime": attr.label(allow_single_file = True, default = Label("//mini:runtime.mini")),
}

def _compile(ctx, toolchain_type):
    compiler = ctx.toolchains[toolchain_type]
    program = ctx.actions.declare_file(ctx.label.name)
    srcs = [ctx.file._runtime] + ctx.files.srcs
    ctx.actions.run(
        executable = compiler.executable,
        arguments = compiler.arguments + [ctx.actions.args().add(program).add_all(srcs)],
        inputs = compiler.inputs + srcs,
        outputs = [program],
        mnemonic = "MiniCompile",
        progress_message = "Compiling %{label}",
        toolchain = toolchain_type,
    )
    return [DefaultInfo(executable = program)]

def _mini_binary_impl(ctx):
    return _compile(ctx, _TOOLCHAIN_TYPE)

mini_binary = rule(
    doc = "A program, compiled by stage 1.",
    implementation = _mini_binary_impl,
    attrs = _ATTRS,
    executable = True,
    toolchains = [_TOOLCHAIN_TYPE],
)

def _mini_bootstrap_binary_impl(ctx):
    return _compile(ctx, _BOOTSTRAP_TOOLCHAIN_TYPE)

mini_bootstrap_binary = rule(
    doc = "A program that stage 1's toolchain needs, and so must be compiled by stage 0.",
    implementation = _mini_bootstrap_binary_impl,
    attrs = _ATTRS,
    executable = True,
    toolchains = [_BOOTSTRAP_TOOLCHAIN_TYPE],
)
