"""A C program, for whichever platform is the target."""

_TOOLCHAIN_TYPE = Label("//c:toolchain_type")

def _c_binary_impl(ctx):
    toolchain = ctx.toolchains[_TOOLCHAIN_TYPE]
    program = ctx.actions.declare_file(ctx.label.name + toolchain.executable_suffix)

    args = ctx.actions.args()
    args.add("cc")
    args.add_all(toolchain.flags)
    args.add_all(["-O2", "-s"])
    args.add_all(ctx.attr.copts)
    args.add_all([src for src in ctx.files.srcs if src.extension == "c"])
    args.add("-o", program)

    # zig compiles the target's libc on demand, into a cache. One for each action is slow, but shares no state.
    cache = program.path + ".zig-cache"
    ctx.actions.run(
        executable = toolchain.zig,
        arguments = [args],
        inputs = ctx.files.srcs,
        tools = toolchain.files,
        outputs = [program],
        env = {"ZIG_GLOBAL_CACHE_DIR": cache, "ZIG_LOCAL_CACHE_DIR": cache},
        mnemonic = "ZigCc",
        progress_message = "Compiling and linking %{label}",
        toolchain = _TOOLCHAIN_TYPE,
    )
    return [DefaultInfo(executable = program)]

_ATTRS = {
    "copts": attr.string_list(doc = "Flags for the compiler, after the toolchain's."),
    "srcs": attr.label_list(allow_files = [".c", ".h"], mandatory = True),
}

c_binary = rule(
    doc = "Compiles and links C sources in one action.",
    implementation = _c_binary_impl,
    attrs = _ATTRS,
    executable = True,
    toolchains = [_TOOLCHAIN_TYPE],
)

c_test = rule(
    doc = "A C program that passes by exiting with 0.",
    implementation = _c_binary_impl,
    attrs = _ATTRS,
    test = True,
    toolchains = [_TOOLCHAIN_TYPE],
)
