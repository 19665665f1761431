"""A script that starts a runtime from the runfiles."""

_SH = """\
#!/bin/sh
runfiles="${{RUNFILES_DIR:-$0.runfiles}}"
exec {command} "$@"
"""

_BAT = """\
@echo off
setlocal
if not defined RUNFILES_DIR set "RUNFILES_DIR=%~f0.runfiles"
{command} %*
exit /b %ERRORLEVEL%
""".replace("\n", "\r\n")

def _word(ctx, argument, windows):
    if type(argument) == "string":
        return argument
    path = argument.short_path
    path = path.removeprefix("../") if path.startswith("../") else ctx.workspace_name + "/" + path
    return '"%RUNFILES_DIR%\\{}"'.format(path.replace("/", "\\")) if windows else '"$runfiles/{}"'.format(path)

def launcher(ctx, runtime, arguments):
    """Writes a rule's executable: a batch file for a Windows runtime, else a shell script.

    Args:
        ctx: The rule's context.
        runtime: The program to start, a File.
        arguments: Its first arguments: Files in the runfiles, and plain words.

    Returns:
        The script, a File.
    """
    windows = runtime.extension == "exe"
    command = " ".join([_word(ctx, argument, windows) for argument in [runtime] + arguments])
    script = ctx.actions.declare_file(ctx.label.name + (".bat" if windows else ""))
    ctx.actions.write(script, (_BAT if windows else _SH).format(command = command), is_executable = True)
    return script
