"""The `bun` module extension: each `bun.install` tag makes a repository with a `:node_modules` target."""

load(":install.bzl", "INSTALL_ATTRS", "bun_install")
load(":platforms.bzl", "bun_label")

def _host_platform(os):
    name = "macos" if os.name.startswith("mac") else os.name.split(" ")[0]
    cpu = {"amd64": "x86_64", "arm64": "aarch64"}.get(os.arch, os.arch)
    return name + "_" + cpu

def _bun_impl(mctx):
    # Repositories are fetched before any toolchain is resolved, on the machine where Bazel itself runs.
    host_bun = bun_label(_host_platform(mctx.os))
    for module in mctx.modules:
        for tag in module.tags.install:
            bun_install(name = tag.name, bun = host_bun, **{key: getattr(tag, key) for key in INSTALL_ATTRS})

bun = module_extension(
    implementation = _bun_impl,
    arch_dependent = True,
    os_dependent = True,
    tag_classes = {
        "install": tag_class(attrs = INSTALL_ATTRS | {"name": attr.string(mandatory = True)}),
    },
)
