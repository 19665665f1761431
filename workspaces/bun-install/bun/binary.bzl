"""A program that ships its node_modules and the target platform's Bun."""

_RUNTIME_TOOLCHAIN_TYPE = Label("//bun:runtime_toolchain_type")

# Without --no-install, Bun would download a package that it cannot find.
_SH = struct(
    extension = "",
    separator = "/",
    variable = 'export {}="$runfiles/{}"\n',
    script = """\
#!/bin/sh
runfiles=$(cd "${{RUNFILES_DIR:-$0.runfiles}}" && pwd)
{variables}exec "$runfiles/{bun}" --no-install "$runfiles/{main}" "$@"
""",
)

_BAT = struct(
    extension = ".bat",
    separator = "\\",
    variable = 'set "{}=%RUNFILES_DIR%\\{}"\r\n',
    script = """\
@echo off
setlocal
if not defined RUNFILES_DIR set "RUNFILES_DIR=%~f0.runfiles"
{variables}"%RUNFILES_DIR%\\{bun}" --no-install "%RUNFILES_DIR%\\{main}" %*
exit /b %ERRORLEVEL%
""".replace("\n", "\r\n"),
)

def _runfiles_path(ctx, file):
    path = file.short_path
    return path.removeprefix("../") if path.startswith("../") else ctx.workspace_name + "/" + path

def _bun_binary_impl(ctx):
    bun = ctx.toolchains[_RUNTIME_TOOLCHAIN_TYPE].bun
    paths = {name: _runfiles_path(ctx, target.files.to_list()[0]) for target, name in ctx.attr.env_files.items()}
    paths["NODE_PATH"] = _runfiles_path(ctx, ctx.files.node_modules[0]).split("/node_modules/")[0] + "/node_modules"

    shell = _BAT if bun.extension == "exe" else _SH
    script = shell.script.format(
        bun = _runfiles_path(ctx, bun).replace("/", shell.separator),
        main = _runfiles_path(ctx, ctx.file.main),
        variables = "".join([shell.variable.format(name, path) for name, path in paths.items()]),
    )
    launcher = ctx.actions.declare_file(ctx.label.name + shell.extension)
    ctx.actions.write(launcher, script, is_executable = True)
    return [DefaultInfo(
        executable = launcher,
        runfiles = ctx.runfiles([bun, ctx.file.main] + ctx.files.node_modules + ctx.files.env_files),
    )]

bun_binary = rule(
    implementation = _bun_binary_impl,
    attrs = {
        "env_files": attr.label_keyed_string_dict(
            doc = "Files to ship, each with the environment variable that gives the program its path.",
            allow_files = True,
        ),
        "main": attr.label(allow_single_file = True, mandatory = True),
        "node_modules": attr.label(doc = "The `:node_modules` of a `bun.install`.", mandatory = True),
    },
    executable = True,
    toolchains = [_RUNTIME_TOOLCHAIN_TYPE],
)
