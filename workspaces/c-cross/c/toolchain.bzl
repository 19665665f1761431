"""The implementation behind //c:toolchain_type."""

def _zig_toolchain_impl(ctx):
    return [platform_common.ToolchainInfo(
        executable_suffix = ".exe" if "-windows" in ctx.attr.triple else "",
        files = ctx.attr.files[DefaultInfo].files,
        flags = ["-target", ctx.attr.triple, "-mcpu=" + ctx.attr.cpu],
        zig = ctx.file.zig,
    )]

zig_toolchain = rule(
    doc = "One exec platform's zig, set up as a C compiler for one target platform.",
    implementation = _zig_toolchain_impl,
    attrs = {
        "cpu": attr.string(doc = "The oldest processor that the code must run on.", mandatory = True),
        "files": attr.label(doc = "The rest of zig's installation.", cfg = "exec", mandatory = True),
        "triple": attr.string(doc = "zig's name for the target, with glibc's version if any.", mandatory = True),
        "zig": attr.label(allow_single_file = True, cfg = "exec", mandatory = True),
    },
)
