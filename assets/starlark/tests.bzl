"""What toolchain-matrix must know of a test to run it where Bazel cannot."""

TestFactsInfo = provider(doc = "The attributes and the environment of a test.", fields = ["facts"])

def _environment(target, ctx):
    if RunEnvironmentInfo in target:
        info = target[RunEnvironmentInfo]
        return info.environment, info.inherited_environment

    # Bazel 7's own sh_test has no such provider.
    if ctx.rule.kind == "sh_test":
        attr = ctx.rule.attr
        located = {name: ctx.expand_location(value, attr.srcs + attr.deps + attr.data) for name, value in attr.env.items()}
        return {name: ctx.expand_make_variables("env", value, {}) for name, value in located.items()}, attr.env_inherit
    return {}, []

def _test_facts_impl(target, ctx):
    attr = ctx.rule.attr
    env, inherited = _environment(target, ctx)
    return [TestFactsInfo(facts = {
        "binary": target[DefaultInfo].files_to_run.executable.short_path,
        "env": env,
        "flaky": attr.flaky,
        "inherited": inherited,
        "size": attr.size,
        "tags": attr.tags,
        "timeout": attr.timeout,
        "workspace": ctx.workspace_name,
    })]

test_facts = aspect(implementation = _test_facts_impl)
