# What the scripts in setup/ may call. They are sourced, so their exports reach the tests.

# apt_install PACKAGE...: does nothing, and needs no network, when they are all there.
apt_install() {
  [ "$(dpkg-query -W -f '${db:Status-Status}\n' "$@" 2>/dev/null | grep -cx installed)" -ge $# ] && return
  [ -n "${apt_updated:-}" ] || apt-get update -qq
  apt_updated=1
  DEBIAN_FRONTEND=noninteractive apt-get install -y -qq --no-install-recommends \
    -o DPkg::Lock::Timeout=600 -o DPkg::Options::=--force-unsafe-io "$@" >/dev/null
}

# conda_install NAME SPEC...: makes the environment $TOOLS/NAME, unless it already holds exactly these.
conda_install() {
  local prefix=$TOOLS/$1
  shift
  [ "$(cat "$prefix/.specs" 2>/dev/null)" = "$*" ] && return
  rm -rf "$prefix"
  micromamba create -y -q -p "$prefix" -c conda-forge "$@" >/dev/null
  echo "$*" >"$prefix/.specs"
}

# at_exit FUNCTION: calls it when the run ends, however it ends.
at_exit() {
  cleanups+=("$1")
}
