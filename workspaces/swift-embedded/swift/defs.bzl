"""Swift programs: one for an operating system, and one for a board that has none."""

_TOOLCHAIN_TYPE = Label("//swift:toolchain_type")

def _run(ctx, program, args, inputs, output, mnemonic):
    bin_dir = ctx.toolchains[_TOOLCHAIN_TYPE].bin_dir
    ctx.actions.run(
        executable = bin_dir + "/" + program,
        arguments = [ctx.actions.args().add_all(args).add("-o", output)],
        inputs = inputs,
        outputs = [output],
        env = {"PATH": bin_dir + ":/usr/bin:/bin"},  # Where swiftc looks for the linker.
        mnemonic = mnemonic,
        progress_message = "Making %{output}",
        toolchain = _TOOLCHAIN_TYPE,
    )

def _swiftc(ctx, flags, output):
    # By default the module cache is in the home folder, where an action may not write.
    args = ctx.toolchains[_TOOLCHAIN_TYPE].flags + ["-module-cache-path", output.path + ".modules"]
    args += ["-module-name", ctx.label.name, "-whole-module-optimization", "-parse-as-library"]
    _run(ctx, "swiftc", args + flags + ctx.files.srcs, ctx.files.srcs, output, "SwiftCompile")

def _swift_binary_impl(ctx):
    program = ctx.actions.declare_file(ctx.label.name)
    _swiftc(ctx, ["-emit-executable"], program)
    return [DefaultInfo(executable = program)]

swift_binary = rule(
    doc = "Compiles and links a program.",
    implementation = _swift_binary_impl,
    attrs = {
        "srcs": attr.label_list(allow_files = [".swift"], mandatory = True),
    },
    executable = True,
    toolchains = [_TOOLCHAIN_TYPE],
)

def _swift_firmware_impl(ctx):
    module = ctx.actions.declare_file(ctx.label.name + ".o")
    _swiftc(ctx, ["-emit-object"], module)

    startup = ctx.actions.declare_file(ctx.label.name + ".startup.o")
    args = ["-target", ctx.toolchains[_TOOLCHAIN_TYPE].triple, "-c", ctx.file.startup]
    _run(ctx, "clang", args, [ctx.file.startup], startup, "Assemble")

    image = ctx.actions.declare_file(ctx.label.name + ".bin")
    args = ["--oformat=binary", "--gc-sections", "--script", ctx.file.linker_script, startup, module]
    _run(ctx, "ld.lld", args, [ctx.file.linker_script, startup, module], image, "LinkFirmware")
    return [DefaultInfo(files = depset([image]))]

swift_firmware = rule(
    doc = "Makes NAME.bin, a raw image that a board boots.",
    implementation = _swift_firmware_impl,
    attrs = {
        "linker_script": attr.label(allow_single_file = [".ld"], mandatory = True),
        "srcs": attr.label_list(allow_files = [".swift"], mandatory = True),
        "startup": attr.label(doc = "Assembly that calls `main`.", allow_single_file = [".S"], mandatory = True),
    },
    toolchains = [_TOOLCHAIN_TYPE],
)
