"""The fault: a copy of the rules declares a type of its own, but the toolchains are registered for the original."""

load("//esbuild:defs.bzl", "SITE_ATTRS", "build_site")

# A type is known by its whole label: this is not //esbuild:toolchain_type.
_TOOLCHAIN_TYPE = Label(":toolchain_type")
_RUNTIME_TOOLCHAIN_TYPE = Label("//esbuild:runtime_toolchain_type")

def _copied_site_impl(ctx):
    return build_site(ctx, _TOOLCHAIN_TYPE, _RUNTIME_TOOLCHAIN_TYPE)

copied_site = rule(
    implementation = _copied_site_impl,
    attrs = SITE_ATTRS,
    executable = True,
    toolchains = [_TOOLCHAIN_TYPE, _RUNTIME_TOOLCHAIN_TYPE],
)
