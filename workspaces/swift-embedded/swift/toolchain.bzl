"""The implementation behind //swift:toolchain_type."""

def _swift_toolchain_impl(ctx):
    return [platform_common.ToolchainInfo(
        bin_dir = ctx.attr.bin_dir,
        flags = ["-target", ctx.attr.triple] + ctx.attr.flags,
        triple = ctx.attr.triple,
    )]

swift_toolchain = rule(
    doc = "A Swift in the exec platform's container image. At over 2 GB, it is no input of any action.",
    implementation = _swift_toolchain_impl,
    attrs = {
        "bin_dir": attr.string(doc = "Where the image has swiftc, clang and ld.lld.", mandatory = True),
        "flags": attr.string_list(doc = "Flags for swiftc."),
        "triple": attr.string(doc = "LLVM's name for the target platform.", mandatory = True),
    },
)
