"""A repository that holds the result of `bun install --frozen-lockfile`."""

INSTALL_ATTRS = {
    "backend": attr.string(
        doc = "How Bun puts files into node_modules. By default, Bun chooses.",
        values = ["", "clonefile", "copyfile", "hardlink", "symlink"],
    ),
    "ignore_scripts": attr.bool(
        doc = "Run no lifecycle scripts. What a script makes is for this machine, whatever the target platform.",
        default = True,
    ),
    "install_flags": attr.string_list(doc = "Further arguments for `bun install`."),
    "install_inputs": attr.label_list(
        doc = "Further files that the install reads. Each is copied to the path that it has in its own repository.",
        allow_files = True,
    ),
    "isolated_home": attr.bool(
        doc = "Give Bun an empty home folder, so that the user's configuration and cache play no part.",
        default = True,
    ),
    "linker": attr.string(doc = "The layout of node_modules.", default = "hoisted", values = ["hoisted", "isolated"]),
    "lockfile": attr.label(doc = "A bun.lock that agrees with package_json.", allow_single_file = True, mandatory = True),
    "omit": attr.string_list(doc = "Kinds of dependency to leave out: dev, optional, peer."),
    "package_json": attr.label(allow_single_file = True, mandatory = True),
    "production": attr.bool(doc = "Leave out devDependencies."),
}

_BUILD = """\
filegroup(
    name = "node_modules",
    srcs = glob([{pattern}]),
    visibility = ["//visibility:public"],
)
"""

def _path(label):
    return (label.package + "/" + label.name).lstrip("/")

def _copy(rctx, label, path):
    # Not a symlink, through which Bun or a script could write into the workspace.
    rctx.file(path, rctx.read(label), executable = False, legacy_utf8 = False)

def _arguments(attrs):
    arguments = ["install", "--frozen-lockfile", "--no-progress", "--linker=" + attrs.linker]
    if attrs.backend:
        arguments.append("--backend=" + attrs.backend)
    if attrs.ignore_scripts:
        arguments.append("--ignore-scripts")
    if attrs.production:
        arguments.append("--production")
    return arguments + ["--omit=" + kind for kind in attrs.omit] + attrs.install_flags

def _environment(rctx, bun):
    # Scripts that call `bun` get this one.
    separator = ";" if rctx.os.name.startswith("windows") else ":"
    environment = {"PATH": str(bun.dirname) + separator + rctx.os.environ.get("PATH", "")}
    if rctx.attr.isolated_home:
        rctx.file("isolated_home/.keep")
        home = str(rctx.path("isolated_home"))
        environment |= {name: home for name in ["BUN_INSTALL", "HOME", "USERPROFILE", "XDG_CONFIG_HOME"]}
        environment["BUN_INSTALL_CACHE_DIR"] = home + "/cache"
    return environment

def _bun_install_impl(rctx):
    bun = rctx.path(rctx.attr.bun)
    folder = _path(rctx.attr.package_json).removesuffix("package.json")
    for label in [rctx.attr.package_json] + rctx.attr.install_inputs:
        _copy(rctx, label, _path(label))
    _copy(rctx, rctx.attr.lockfile, folder + "bun.lock")

    result = rctx.execute(
        [bun] + _arguments(rctx.attr),
        environment = _environment(rctx, bun),
        working_directory = str(rctx.path(folder)),
    )
    if result.return_code != 0:
        fail("bun install failed for {} with {}:\n{}".format(rctx.attr.package_json, rctx.attr.lockfile, result.stderr))
    rctx.file("BUILD.bazel", _BUILD.format(pattern = repr(folder + "node_modules/**")))

bun_install = repository_rule(
    implementation = _bun_install_impl,
    attrs = INSTALL_ATTRS | {"bun": attr.label(doc = "A Bun that runs on this machine.", mandatory = True)},
)
