"""Fetches one conda-forge package through the user's own micromamba, so that its mirrors, proxy and cache apply."""

def _conda_package_impl(rctx):
    spec = rctx.attr.spec
    micromamba = rctx.which("micromamba")
    if not micromamba:
        fail("Error downloading {}: micromamba is not on PATH.".format(spec))

    # No --quiet, which would silence its errors too.
    command = [micromamba, "create", "--yes", "--prefix", rctx.path("env")]
    command += ["--override-channels", "--channel", "conda-forge", "--platform", rctx.attr.subdir, spec]
    if not rctx.attr.with_dependencies:
        command.append("--no-deps")

    # The package may be for another machine than this one, so the solver is told which glibc to assume.
    result = rctx.execute(command, environment = {"CONDA_OVERRIDE_GLIBC": "2.28"}, timeout = 1800)
    if result.return_code != 0:
        fail("Error downloading {} for {} with micromamba:\n{}".format(spec, rctx.attr.subdir, result.stderr))
    rctx.file("BUILD.bazel", rctx.read(rctx.attr.build_file))

conda_package = repository_rule(
    doc = "A repository that holds a conda environment under env/.",
    implementation = _conda_package_impl,
    attrs = {
        "build_file": attr.label(mandatory = True),
        "spec": attr.string(doc = "NAME==VERSION.", mandatory = True),
        "subdir": attr.string(doc = "conda's name for the platform, such as linux-64.", mandatory = True),
        "with_dependencies": attr.bool(default = True),
    },
)
