"""The implementations behind the two toolchain types."""

load(":options.bzl", "KotlinOptionsInfo")

def _kt_toolchain_impl(ctx):
    return [platform_common.ToolchainInfo(
        compiler = ctx.file.compiler,
        files = depset(ctx.files.files),
        java = ctx.file.java,
        options = ctx.attr.options[KotlinOptionsInfo],
    )]

kt_toolchain = rule(
    doc = "kotlinc on one exec platform's JVM.",
    implementation = _kt_toolchain_impl,
    attrs = {
        "compiler": attr.label(allow_single_file = [".jar"], cfg = "exec", mandatory = True),
        "files": attr.label_list(doc = "The rest of the compiler and of the JVM.", cfg = "exec"),
        "java": attr.label(allow_single_file = True, cfg = "exec", mandatory = True),
        "options": attr.label(doc = "The options of every target.", providers = [KotlinOptionsInfo], mandatory = True),
    },
)

def _kt_runtime_impl(ctx):
    return [platform_common.ToolchainInfo(files = depset([ctx.file.java] + ctx.files.files), java = ctx.file.java)]

kt_runtime = rule(
    doc = "One target platform's JVM.",
    implementation = _kt_runtime_impl,
    attrs = {
        "files": attr.label_list(doc = "The rest of the JVM."),
        "java": attr.label(allow_single_file = True, mandatory = True),
    },
)
