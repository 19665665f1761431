"""Fetches one npm package through the user's own npm client, so that its registry, proxy and login apply."""

def _npm_pack(rctx):
    spec = "{}@{}".format(rctx.attr.package, rctx.attr.version)

    # Not `rctx.os`: what is fetched is the same on every host, so no other host needs to be simulated for it.
    npm = rctx.which("npm.cmd" if rctx.getenv("OS") == "Windows_NT" else "npm")
    if not npm:
        fail("Error downloading {}: npm is not on PATH. Install Node.js.".format(spec))
    result = rctx.execute([npm, "pack", spec, "--prefer-offline", "--json=false", "--loglevel=error"])
    if result.return_code != 0:
        fail("Error downloading {} with npm:\n{}".format(spec, result.stderr))
    return rctx.path(result.stdout.strip().splitlines()[-1])

def _urls(path):
    url = "file:///" + str(path).lstrip("/").replace("%", "%25").replace(" ", "%20")

    # Which spelling of an accent Bazel can open depends on its locale. The hash of a byte is its value.
    escaped = "".join([byte if hash(byte) < 128 else "%%%X" % hash(byte) for byte in url.elems()])
    return [url] if escaped == url else [escaped, url]

def _npm_package_impl(rctx):
    # With no URL, Bazel looks only in its repository cache, which needs neither npm nor a network.
    if not rctx.download([], "package.tgz", integrity = rctx.attr.integrity, allow_fail = True).success:
        packed = _npm_pack(rctx)

        # Downloading the local file checks its hash and fills that cache.
        rctx.download(_urls(packed), "package.tgz", integrity = rctx.attr.integrity)
        rctx.delete(packed)
    rctx.extract("package.tgz", stripPrefix = "package")
    rctx.delete("package.tgz")
    rctx.file("BUILD.bazel", """exports_files(glob(["**"]))\n""")

npm_package = repository_rule(
    doc = "A repository that exports every file of an npm package.",
    implementation = _npm_package_impl,
    attrs = {
        "integrity": attr.string(doc = "What `npm view PACKAGE@VERSION dist.integrity` prints.", mandatory = True),
        "package": attr.string(mandatory = True),
        "version": attr.string(mandatory = True),
    },
)
