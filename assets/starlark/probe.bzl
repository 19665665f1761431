"""Rules through which toolchain-matrix analyses and builds a workspace's targets for many cells in one call."""

load(":settings.bzl", "LIST_FLAGS", "OPTIONS", "TEST_TOOLCHAIN")
load(":tests.bzl", "TestFactsInfo", "environment", "facts_of_test", "test_facts")

_SETTINGS = ["//command_line_option:" + name for name in OPTIONS] + TEST_TOOLCHAIN
_LISTS = ["platforms", "extra_execution_platforms"]

# Up to this many files, a list is cheaper than an action.
_MOST_LISTED = 32

def _to_cell_impl(settings, attr):
    changes = {
        "//command_line_option:" + name: value.split(",") if name in _LISTS else value
        for name, value in json.decode(attr.options).items()
        if name in OPTIONS
    }
    changes |= {setting: True for setting in TEST_TOOLCHAIN if attr.test_toolchain}

    # With nothing to change, a probe stays in the configuration of the command line.
    return settings | changes if changes else {}

_to_cell = transition(implementation = _to_cell_impl, inputs = _SETTINGS, outputs = _SETTINGS)

_ATTRS = {
    "options": attr.string(default = "{}", doc = "The cell's options, as JSON."),
    "targets": attr.label_list(allow_files = True, cfg = _to_cell),
    "test_toolchain": attr.bool(),
}

def _shipped(info):
    runfiles = info.default_runfiles
    if not runfiles:
        return info.files
    links = runfiles.symlinks.to_list() + runfiles.root_symlinks.to_list()
    return depset([link.target_file for link in links], transitive = [info.files, runfiles.files])

def _executable(info):
    if info.files_to_run and info.files_to_run.executable:
        return info.files_to_run.executable
    files = info.files.to_list()
    return files[0] if len(files) == 1 and not files[0].is_directory else None

_ListedInfo = provider(doc = "The targets of a `target_list`.", fields = ["targets"])

def _target_list_impl(ctx):
    if len(ctx.attr.targets) > 1 and any([PackageSpecificationInfo in target for target in ctx.attr.targets]):
        fail("Each target is asked about alone, since one may be a package group.")
    return [_ListedInfo(targets = ctx.attr.targets)]

target_list = rule(
    doc = "Stands between a probe and its targets, since Bazel applies a transition anew to each label of an attribute.",
    implementation = _target_list_impl,
    attrs = {"targets": attr.label_list(allow_files = True, **({"flags": LIST_FLAGS} if LIST_FLAGS else {}))},
)

toolchain_request = rule(
    doc = "An empty `target_list`, for which Bazel loads the registered toolchains.",
    implementation = lambda _: [_ListedInfo(targets = [])],
    toolchains = [config_common.toolchain_type(":distinct_type", mandatory = False)],
)

def _probe_impl(ctx):
    rows = []
    is_small = True
    for index, target in enumerate(ctx.attr.targets[0][_ListedInfo].targets):
        info = target[DefaultInfo]
        executable = info.files_to_run and info.files_to_run.executable
        shipped = _shipped(info)
        files = shipped.to_list() if is_small else []
        is_small = is_small and len(files) <= _MOST_LISTED
        if not is_small:
            # It never runs. aquery prints its inputs as a graph of shared sets, where lists would grow quadratically.
            ctx.actions.run(
                executable = "ships",
                arguments = [str(index)],
                inputs = shipped,
                outputs = [ctx.actions.declare_file("{}.{}".format(ctx.label.name, index))],
                mnemonic = "ToolchainMatrixProbe",
            )
        rows.append([
            platform_common.ToolchainInfo in target,
            executable.path if executable else None,
            [file.path for file in info.files.to_list()],
            [file.path for file in files] if is_small else None,
        ])
    ctx.actions.write(ctx.actions.declare_file(ctx.label.name + ".json"), json.encode(rows))

probe = rule(
    doc = "Tells aquery what each target of one `target_list` ships in one cell.",
    implementation = _probe_impl,
    attrs = _ATTRS,
)

def _runfiles_path(ctx, short_path):
    return short_path[len("../"):] if short_path.startswith("../") else ctx.workspace_name + "/" + short_path

def _layout(ctx, info, executable, repo_mapping):
    runfiles = info.default_runfiles or ctx.runfiles()
    entries = {_runfiles_path(ctx, path): None for path in runfiles.empty_filenames.to_list()}
    entries |= {_runfiles_path(ctx, link.path): link.target_file.path for link in runfiles.symlinks.to_list()}
    entries |= {_runfiles_path(ctx, file.short_path): file.path for file in runfiles.files.to_list()}
    entries |= {link.path: link.target_file.path for link in runfiles.root_symlinks.to_list()}
    if repo_mapping:
        entries["_repo_mapping"] = repo_mapping.path
    return {
        "executable": executable.path,
        "outputs": [file.path for file in info.files.to_list()],
        "runfiles": entries,
        "workspace": ctx.workspace_name,
    }

def _build_impl(ctx):
    target = ctx.attr.targets[0]
    info = target[DefaultInfo]
    executable = _executable(info)
    files = [executable] if executable else []
    if ctx.attr.layout and executable:
        repo_mapping = getattr(info.files_to_run, "repo_mapping_manifest", None)
        test = {"test": target[TestFactsInfo].facts} if TestFactsInfo in target else {}
        layout = ctx.actions.declare_file(ctx.label.name + ".json")
        ctx.actions.write(layout, json.encode(_layout(ctx, info, executable, repo_mapping) | test))
        files += [layout] + ([repo_mapping] if repo_mapping else [])
    return [DefaultInfo(files = depset(files, transitive = [_shipped(info)]))]

build = rule(
    doc = "Builds all that one target ships in one cell. With `layout`, also says how `bazel run` would lay it out.",
    implementation = _build_impl,
    attrs = _ATTRS | {"layout": attr.bool()},
)

test_build = rule(
    doc = "As `build`, for a test. Its layout also says how `bazel test` would start it.",
    implementation = _build_impl,
    attrs = _ATTRS | {"layout": attr.bool(), "targets": attr.label_list(aspects = [test_facts], cfg = _to_cell)},
)

def _arguments(ctx):
    attr = ctx.rule.attr
    lists = [getattr(attr, name, None) for name in ["srcs", "deps", "data", "tools"]]
    named = {each.label: each for some in lists if type(some) == "list" for each in some if type(each) == "Target"}
    variables = {}
    for toolchain in attr.toolchains if type(getattr(attr, "toolchains", None)) == "list" else []:
        if platform_common.TemplateVariableInfo in toolchain:
            variables |= toolchain[platform_common.TemplateVariableInfo].variables
    words = []
    for text in getattr(attr, "args", []):
        # In `args`, a location is a path from the runfiles.
        located = ctx.expand_location(text.replace("$(location", "$(rootpath"), named.values())
        words += ctx.tokenize(ctx.expand_make_variables("args", located, variables))
    return words

def _program_impl(target, ctx):
    info = target[DefaultInfo]
    executable = _executable(info)
    if not executable:
        return []
    repo_mapping = getattr(info.files_to_run, "repo_mapping_manifest", None)
    facts = {
        # A rule that is not executable may mean anything by `args`.
        "args": _arguments(ctx) if hasattr(ctx.rule.attr, "output_licenses") or ctx.rule.kind.endswith("_test") else [],
        "env": environment(target, ctx)[0],
        "label": str(target.label),
    }
    runners = [action for action in target.actions if action.mnemonic == "TestRunner"]
    if runners:
        facts |= {"runners": {"count": len(runners), "env": runners[0].env}, "test": facts_of_test(target, ctx)}
    layout = ctx.actions.declare_file("__toolchain_matrix__/build/{}.json".format(ctx.label.name))
    ctx.actions.write(layout, json.encode(_layout(ctx, info, executable, repo_mapping) | facts))
    files = [layout, executable] + ([repo_mapping] if repo_mapping else [])
    return [OutputGroupInfo(toolchain_matrix_program = depset(files, transitive = [_shipped(info)]))]

program = aspect(
    doc = "Builds a program or a test, and says how Bazel would start it. Unlike a probe, it needs no call before it.",
    implementation = _program_impl,
    apply_to_generating_rules = True,
)

def _repositories_impl(ctx):
    canonical = {name: str(Label("@{}//:x".format(name))) for name in ctx.attr.names}
    ctx.actions.write(ctx.actions.declare_file(ctx.label.name), json.encode(canonical))

repositories = rule(
    doc = "Tells aquery which repository the root module means by each of `names`, if any.",
    implementation = _repositories_impl,
    attrs = {"names": attr.string_list()},
)

def _test_placement_impl(ctx):
    for mnemonic, group in [("Build", None), ("Test", "test_placement")]:
        output = ctx.actions.declare_file(ctx.label.name + mnemonic)
        ctx.actions.run(executable = "none", outputs = [output], mnemonic = mnemonic, exec_group = group, toolchain = None)
    return [_ListedInfo(targets = [])]

test_placement = rule(
    doc = "Tells aquery where a test would be built and where it would run, on Bazel 9 and later. It never runs.",
    implementation = _test_placement_impl,
    exec_groups = {
        "test_placement": exec_group(toolchains = [
            "@bazel_tools//tools/test:default_test_toolchain_type",
            # Bazel logs each distinct request once, and the log must still have that of a real test.
            config_common.toolchain_type(":distinct_type", mandatory = False),
        ]),
    },
)
