"""The fault: one toolchain type both builds and ships, so the exec platform's esbuild goes to the target."""

load("//esbuild:defs.bzl", "SITE_ATTRS", "build_site")

_TOOLCHAIN_TYPE = Label("//esbuild:toolchain_type")

def _one_type_site_impl(ctx):
    return build_site(ctx, _TOOLCHAIN_TYPE, _TOOLCHAIN_TYPE)

one_type_site = rule(
    implementation = _one_type_site_impl,
    attrs = SITE_ATTRS,
    executable = True,
    toolchains = [_TOOLCHAIN_TYPE],
)
