"""kotlinc's options as data, so that a toolchain's and a target's can be merged before they become flags."""

KotlinOptionsInfo = provider(
    doc = "Options for kotlinc.",
    fields = {
        "flags": "list of strings: further flags, in order.",
        "jvm_target": "string: empty when not set.",
        "opt_in": "list of strings.",
        "warnings": "string: empty when not set.",
    },
)

NO_OPTIONS = KotlinOptionsInfo(flags = [], jvm_target = "", opt_in = [], warnings = "")

_WARNING_FLAGS = {"error": ["-Werror"], "off": ["-nowarn"], "report": []}

# These would fight with an attribute or with the rule's own flags, or read files that Bazel does not know of.
_REFUSED_FLAGS = {
    "-Werror": "set `warnings`",
    "-Xplugin": "the plugin would be an undeclared input",
    "-classpath": "the rule sets the class path",
    "-cp": "the rule sets the class path",
    "-d": "the rule names the output",
    "-jdk-home": "the toolchain brings the JDK",
    "-jvm-target": "set `jvm_target`",
    "-nowarn": "set `warnings`",
    "-opt-in": "set `opt_in`",
}

def merge_options(first, second):
    """Returns both sets as one: lists are joined in order, and a single value of `second` replaces that of `first`."""
    return KotlinOptionsInfo(
        flags = first.flags + second.flags,
        jvm_target = second.jvm_target or first.jvm_target,
        opt_in = first.opt_in + second.opt_in,
        warnings = second.warnings or first.warnings,
    )

def options_to_flags(options):
    """Returns the arguments that give kotlinc these options."""
    return (
        (["-jvm-target", options.jvm_target] if options.jvm_target else []) +
        _WARNING_FLAGS[options.warnings or "report"] +
        ["-opt-in=" + marker for marker in options.opt_in] +
        options.flags
    )

def _kt_options_impl(ctx):
    for flag in ctx.attr.flags:
        reason = _REFUSED_FLAGS.get(flag.partition("=")[0])
        if reason:
            fail("{} is refused in `flags`: {}. To pass it anyway, use `unchecked_flags`.".format(flag, reason))
    return [KotlinOptionsInfo(
        flags = ctx.attr.flags + ctx.attr.unchecked_flags,
        jvm_target = ctx.attr.jvm_target,
        opt_in = ctx.attr.opt_in,
        warnings = ctx.attr.warnings,
    )]

kt_options = rule(
    doc = "Options for the `options` attribute of kt_toolchain or kt_binary.",
    implementation = _kt_options_impl,
    attrs = {
        "flags": attr.string_list(doc = "Flags that have no attribute. Those known to do harm are refused."),
        "jvm_target": attr.string(doc = "The oldest Java that can run the classes.", values = ["", "11", "17", "21"]),
        "opt_in": attr.string_list(doc = "The markers of experimental APIs that the code may use."),
        "unchecked_flags": attr.string_list(doc = "The escape hatch: flags that are passed as they are, after `flags`."),
        "warnings": attr.string(values = [""] + _WARNING_FLAGS.keys()),
    },
    provides = [KotlinOptionsInfo],
)
