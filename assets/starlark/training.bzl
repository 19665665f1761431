"""A small workspace that takes Bazel through what most do, so that its JVM meets the classes that they need."""

def _hub_impl(ctx):
    ctx.execute([ctx.which("uname") or "uname"])
    ctx.file("BUILD.bazel", 'filegroup(name = "all_files", srcs = glob(["*"]), visibility = ["//visibility:public"])')
    ctx.file("host.json", json.encode({"arch": ctx.os.arch, "os": ctx.os.name}))
    ctx.template("copy.json", ctx.path("host.json"), {"os": "system"})
    ctx.extract(Label("//:files.tar.gz"), "files")
    json.decode(ctx.read("copy.json"))

_hub = repository_rule(_hub_impl)

hub = module_extension(lambda ctx: _hub(name = "hub"), tag_classes = {"sdk": tag_class({"version": attr.string()})})

_sdk = rule(
    implementation = lambda ctx: [platform_common.ToolchainInfo(files = ctx.attr.tools[DefaultInfo].files)],
    attrs = {"tools": attr.label(cfg = "exec")},
)

def _app_impl(ctx):
    text, script, link, compiled = [ctx.actions.declare_file(ctx.label.name + end) for end in [".txt", ".sh", ".link", ".o"]]
    files = ctx.toolchains["//:sdk_type"].files
    ctx.actions.write(text, "exit CODE")
    ctx.actions.expand_template(template = text, output = script, substitutions = {"CODE": "0"}, is_executable = True)
    ctx.actions.symlink(output = link, target_file = script)
    args = ctx.actions.args().add(compiled).add_all(files, format_each = "-I%s")
    ctx.actions.run_shell(command = 'touch "$1"', arguments = [args], inputs = files, outputs = [compiled])
    return [DefaultInfo(executable = script, runfiles = ctx.runfiles([link, compiled], transitive_files = files))]

_app = rule(_app_impl, executable = True, toolchains = ["//:sdk_type"], attrs = {"mode": attr.string()})

def declare(name):
    """Declares a toolchain, and targets that use it.

    Args:
      name: The main target.
    """
    native.toolchain_type(name = "sdk_type")
    _sdk(name = "sdk", tools = "@hub//:all_files")
    native.toolchain(name = "linux", toolchain = ":sdk", toolchain_type = ":sdk_type", target_compatible_with = ["@platforms//os:linux"])
    native.config_setting(name = "fast", values = {"compilation_mode": "opt"})
    _app(name = name, mode = select({":fast": "fast", "//conditions:default": "plain"}))
    _app(name = "never", target_compatible_with = ["@platforms//:incompatible"])
    native.alias(name = "alias", actual = name)
    native.genrule(name = "made", srcs = [name], outs = ["made.txt"], cmd = "touch $@")
