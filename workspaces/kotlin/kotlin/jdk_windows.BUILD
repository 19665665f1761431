package(default_visibility = ["//visibility:public"])

alias(
    name = "java",
    actual = "env/Library/lib/jvm/bin/java.exe",
)

filegroup(
    name = "files",
    srcs = glob(
        [
            "env/Library/lib/jvm/bin/**/*.dll",
            "env/Library/lib/jvm/conf/**",
            "env/Library/lib/jvm/lib/**",
        ],
        exclude = ["**/src.zip"],
    ) + ["env/Library/lib/jvm/release"],
)
