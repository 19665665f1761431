"""A site: JavaScript that is bundled at build time, and shipped with an esbuild that serves it."""

_TOOLCHAIN_TYPE = Label("//esbuild:toolchain_type")
_RUNTIME_TOOLCHAIN_TYPE = Label("//esbuild:runtime_toolchain_type")

SITE_ATTRS = {
    "entry_point": attr.label(allow_single_file = [".js"], mandatory = True),
    "srcs": attr.label_list(doc = "The files that the entry point imports.", allow_files = [".js"]),
}

def build_site(ctx, toolchain_type, runtime_toolchain_type):
    """Declares a site's actions. The faulty rules in //broken call this with other types.

    Args:
        ctx: The context of a rule with SITE_ATTRS.
        toolchain_type: The type whose esbuild bundles, on the exec platform.
        runtime_toolchain_type: The type whose esbuild is shipped, to the target platform.

    Returns:
        The rule's providers.
    """
    bundle = ctx.actions.declare_file(ctx.label.name + ".bundle.js")
    args = ctx.actions.args()
    args.add(ctx.file.entry_point)
    args.add_all(["--bundle", "--minify", "--preserve-symlinks", "--log-level=warning"])
    args.add(bundle, format = "--outfile=%s")
    ctx.actions.run(
        executable = ctx.toolchains[toolchain_type].esbuild,
        arguments = [args],
        inputs = [ctx.file.entry_point] + ctx.files.srcs,
        outputs = [bundle],
        mnemonic = "EsbuildBundle",
        progress_message = "Bundling %{label}",
        toolchain = toolchain_type,
    )

    runtime = ctx.toolchains[runtime_toolchain_type].esbuild
    server = ctx.actions.declare_file(ctx.label.name + (".exe" if runtime.extension == "exe" else ""))
    ctx.actions.symlink(output = server, target_file = runtime, is_executable = True)

    return [DefaultInfo(
        executable = server,
        files = depset([server, bundle]),
        runfiles = ctx.runfiles([bundle]),
    )]

def _esbuild_site_impl(ctx):
    return build_site(ctx, _TOOLCHAIN_TYPE, _RUNTIME_TOOLCHAIN_TYPE)

esbuild_site = rule(
    doc = "Bundles with the exec platform's esbuild. The target's executable is the target platform's esbuild.",
    implementation = _esbuild_site_impl,
    attrs = SITE_ATTRS,
    executable = True,
    toolchains = [_TOOLCHAIN_TYPE, _RUNTIME_TOOLCHAIN_TYPE],
)
