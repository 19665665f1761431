package(default_visibility = ["//visibility:public"])

alias(
    name = "zig",
    actual = "env/bin/zig",
)

# What `zig cc` needs: its shared libraries, and the headers and sources of each target's libc.
filegroup(
    name = "files",
    srcs = glob([
        "env/lib/*.so*",
        "env/lib/zig/*.zig",
        "env/lib/zig/compiler_rt/**",
        "env/lib/zig/include/**",
        "env/lib/zig/libc/**",
        "env/lib/zig/libunwind/**",
        "env/lib/zig/std/**",
    ]),
)
