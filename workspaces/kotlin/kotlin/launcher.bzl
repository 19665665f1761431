"""The script that starts a jar on the JVM in its runfiles."""

_SH = """\
#!/bin/sh
runfiles=${{RUNFILES_DIR:-$0.runfiles}}
exec "$runfiles/{java}" -jar "$runfiles/{jar}" "$@"
"""

_BAT = """\
@echo off
setlocal
if not defined RUNFILES_DIR set "RUNFILES_DIR=%~f0.runfiles"
"%RUNFILES_DIR%\\{java}" -jar "%RUNFILES_DIR%\\{jar}" %*
exit /b %ERRORLEVEL%
""".replace("\n", "\r\n")

def _runfiles_path(ctx, file):
    if file.short_path.startswith("../"):
        return file.short_path.removeprefix("../")
    return ctx.workspace_name + "/" + file.short_path

def write_launcher(ctx, java, jar):
    """Writes a launcher for the platform that `java` is for.

    Args:
        ctx: The rule's context.
        java: The target platform's `java`.
        jar: A jar with a main class.

    Returns:
        The launcher.
    """
    template, suffix, separator = (_BAT, ".bat", "\\") if java.extension == "exe" else (_SH, "", "/")
    launcher = ctx.actions.declare_file(ctx.label.name + suffix)
    content = template.format(
        jar = _runfiles_path(ctx, jar).replace("/", separator),
        java = _runfiles_path(ctx, java).replace("/", separator),
    )
    ctx.actions.write(launcher, content, is_executable = True)
    return launcher
