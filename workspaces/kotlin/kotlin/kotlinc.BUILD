package(default_visibility = ["//visibility:public"])

alias(
    name = "compiler",
    actual = "env/libexec/kotlin/lib/kotlin-compiler.jar",
)

filegroup(
    name = "files",
    srcs = glob(["env/libexec/kotlin/lib/*.jar"]),
)
