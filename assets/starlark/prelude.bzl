"""The prelude of every BUILD file, for a workspace whose platforms or constraints toolchain-matrix has to name."""

def _with_alias(kind):
    def declare(name, **kwargs):
        kind(name = name, **kwargs)
        native.alias(
            name = name + "__toolchain_matrix__",
            actual = name,
            tags = ["manual"],
            visibility = ["//__toolchain_matrix__:__subpackages__"],
        )

    return declare

constraint_value = _with_alias(native.constraint_value)
platform = _with_alias(native.platform)
