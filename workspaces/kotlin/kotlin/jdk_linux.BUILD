package(default_visibility = ["//visibility:public"])

alias(
    name = "java",
    actual = "env/lib/jvm/bin/java",
)

filegroup(
    name = "files",
    srcs = glob(
        [
            "env/lib/jvm/conf/**",
            "env/lib/jvm/lib/**",
        ],
        exclude = ["**/src.zip"],
    ) + ["env/lib/jvm/release"],
)
