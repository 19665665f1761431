"""The two stages of the compiler. Both give the same ToolchainInfo, so one function can compile with either."""

CPU_ATTR = attr.string(doc = "The cpu to make code for.", mandatory = True, values = ["aarch64", "x86_64"])

def _stage0_toolchain_impl(ctx):
    inputs = [ctx.file._stage0] + ctx.files.compiler_srcs
    return [platform_common.ToolchainInfo(
        executable = ctx.file.node,
        arguments = [ctx.actions.args().add_all(inputs).add("--").add(ctx.attr.cpu)],
        inputs = inputs,
    )]

stage0_toolchain = rule(
    doc = "A prebuilt Node that interprets the compiler's source.",
    implementation = _stage0_toolchain_impl,
    attrs = {
        "compiler_srcs": attr.label_list(allow_files = [".mini"], mandatory = True),
        "cpu": CPU_ATTR,
        "node": attr.label(allow_single_file = True, mandatory = True),
        "_stage0": attr.label(allow_single_file = True, default = Label("//mini:stage0.mjs")),
    },
)

def stage1_toolchain_impl(ctx):
    return [platform_common.ToolchainInfo(
        executable = ctx.executable.compiler,
        arguments = [ctx.attr.cpu],
        inputs = [],
    )]

stage1_toolchain = rule(
    doc = "A compiler that is built from source in the same build.",
    implementation = stage1_toolchain_impl,
    attrs = {
        # A toolchain is analysed for its user's target platform. "exec" builds the compiler for where it will run.
        "compiler": attr.label(cfg = "exec", executable = True, mandatory = True),
        "cpu": CPU_ATTR,
    },
)
