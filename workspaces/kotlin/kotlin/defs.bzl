"""A Kotlin program: compiled on the exec platform's JVM, and shipped with the target platform's."""

load(":launcher.bzl", "write_launcher")
load(":options.bzl", "KotlinOptionsInfo", "NO_OPTIONS", "merge_options", "options_to_flags")

TOOLCHAIN_TYPE = Label("//kotlin:toolchain_type")
RUNTIME_TOOLCHAIN_TYPE = Label("//kotlin:runtime_toolchain_type")

BINARY_ATTRS = {
    "options": attr.label(doc = "A kt_options target.", providers = [KotlinOptionsInfo]),
    "srcs": attr.label_list(doc = "One of them has the `main` function.", allow_files = [".kt"], mandatory = True),
}

def build_binary(ctx, options):
    """Declares a program's actions. The faulty rule in //broken calls this with other options.

    Args:
        ctx: The context of a rule with BINARY_ATTRS and both toolchain types.
        options: The KotlinOptionsInfo to compile with.

    Returns:
        The rule's providers.
    """
    toolchain = ctx.toolchains[TOOLCHAIN_TYPE]
    jar = ctx.actions.declare_file(ctx.label.name + ".jar")

    # The JVM's optimising compiler costs more than it saves in a run as short as this.
    jvm_args = ctx.actions.args()
    jvm_args.add_all(["-XX:TieredStopAtLevel=1", "-XX:+UseSerialGC", "-jar", toolchain.compiler])

    # In a param file, since Windows limits the length of a command line.
    kotlinc_args = ctx.actions.args().use_param_file("@%s", use_always = True)
    kotlinc_args.add_all(options_to_flags(options))
    kotlinc_args.add_all(["-include-runtime", "-no-reflect", "-d", jar])
    kotlinc_args.add_all(ctx.files.srcs)

    ctx.actions.run(
        executable = toolchain.java,
        arguments = [jvm_args, kotlinc_args],
        inputs = ctx.files.srcs,
        tools = depset([toolchain.compiler], transitive = [toolchain.files]),
        outputs = [jar],
        mnemonic = "KotlinCompile",
        progress_message = "Compiling %{label}",
        toolchain = TOOLCHAIN_TYPE,
    )

    runtime = ctx.toolchains[RUNTIME_TOOLCHAIN_TYPE]
    launcher = write_launcher(ctx, runtime.java, jar)
    return [DefaultInfo(
        executable = launcher,
        files = depset([launcher, jar]),
        runfiles = ctx.runfiles([jar], transitive_files = runtime.files),
    )]

def _kt_binary_impl(ctx):
    inherited = ctx.toolchains[TOOLCHAIN_TYPE].options if ctx.attr.options_mode == "merge" else NO_OPTIONS
    own = ctx.attr.options[KotlinOptionsInfo] if ctx.attr.options else NO_OPTIONS
    return build_binary(ctx, merge_options(inherited, own))

kt_binary = rule(
    doc = "Compiles a jar, and writes a launcher that runs it.",
    implementation = _kt_binary_impl,
    attrs = BINARY_ATTRS | {
        "options_mode": attr.string(
            doc = "Whether `options` come after the toolchain's (merge) or in their place (override).",
            default = "merge",
            values = ["merge", "override"],
        ),
    },
    executable = True,
    toolchains = [TOOLCHAIN_TYPE, RUNTIME_TOOLCHAIN_TYPE],
)
