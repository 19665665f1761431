// Each kind of fault, and each look-alike that is none. A case has four cells, named exec then target, with
// m for macos-arm64 and l for ubuntu-x86_64. `verdicts` lists those that do not simply pass: a status, then the
// checks with errors, then `?check` for each with warnings. `says` must match what the findings say.
import { FIT_CASES } from './fit-cases.js';
import { SOUND } from './rules.js';

const cross = (verdict) => ({ ml: verdict, lm: verdict });
const all = (verdict) => ({ mm: verdict, ml: verdict, lm: verdict, ll: verdict });
const BY_TARGET = 'toolchains("tool", "target")';
const COMPILE = 'argv = ["{tool}", "{out}"]';
const LAUNCHER = `script = '#!/bin/sh\\nexec "{runtime}" "$@"', ships = ["runtime"]`;
const app = (attributes) => `thing(name = "app", ${attributes})`;
const helper = (attributes) => `thing(name = "helper", ${attributes})\n`;
const RUN_HELPER = 'argv = ["{helper}", "{out}"]';
const EXEC_FIT = cross('fail exec-fit');
const TARGET_FIT = cross('fail target-fit');
const EVERY = 'data = ["//dist:mac", "//dist:linux", "//dist:arm"]';

export const CASES = {
  sound: {
    build: app(`${COMPILE}, ships = ["runtime"], options = ["-a", "-b=1"], env = {"MODE": "fast"}`),
    scenario: `expect:
  - toolchains: { '//sound:tool': '//sound:tool_\${{ exec.dist }}_sdk', '@faults//sound:runtime': '*_\${{ target.dist }}_sdk' }
    actions: [{ mnemonic: Make, args: [-a, '-b=*'], not_args: [-c], env: { MODE: 'f*' } }]
    outputs: [{ path: 'dist/*', format: '\${{ target.format }}' }]`,
  },

  // exec-fit
  tool_by_target: {
    toolchains: BY_TARGET,
    build: app(COMPILE),
    verdicts: EXEC_FIT,
    says: /dist\/linux.*ELF x86_64.*needs Mach-O arm64.*tool_by_target:tool → .*BUILD.bazel:6.*exec_compatible_with/s,
  },
  in_a_pipeline: {
    toolchains: BY_TARGET,
    build: app('shell = "true && A=1 env B=2 {tool} | cat > {out}"'),
    verdicts: EXEC_FIT,
  },
  in_a_variable: {
    toolchains: BY_TARGET,
    build: app(`shell = 'T="$PWD/{tool}"; cd /tmp; x=$("$T")'`),
    verdicts: EXEC_FIT,
  },
  as_an_argument: {
    toolchains: BY_TARGET,
    build: app(`shell = '"$@"', argv = ["{tool}", "{out}"]`),
    verdicts: EXEC_FIT,
  },
  in_the_environment: {
    toolchains: BY_TARGET,
    build: app(`shell = '$CC {out}', data = ["//dist:linux"], packs = True, env = {"CC": "dist/linux"}`),
    verdicts: { mm: 'fail exec-fit', ml: 'fail exec-fit' },
  },
  in_a_here_document: {
    toolchains: BY_TARGET,
    build: app('shell = "cat > {out} <<END\\nversion $({tool})\\nEND"'),
    verdicts: EXEC_FIT,
  },
  under_another_name: {
    toolchains: BY_TARGET,
    build: app('shell = "d=$(mktemp -d); ln -s $PWD/{tool} $d/cc; $d/cc {out}"'),
    verdicts: EXEC_FIT,
  },
  copied_under_the_tools_name: {
    build: app('shell = "mkdir x; cp {runtime} x/$(basename {tool}); $PWD/{tool} {out}"'),
  },
  only_packed: { toolchains: BY_TARGET, build: app('shell = "cp {tool} x; chmod +x {tool}; tar -cf {out} {tool}"') },
  picked_as_it_runs: {
    build: app(
      `${EVERY}, packs = True, shell = "case $(uname) in Darwin) dist/mac {out};; *) dist/linux {out};; esac"`,
    ),
  },
  in_a_dependency: {
    toolchains: BY_TARGET,
    build: `thing(name = "lib", ${COMPILE})\n${app('deps = [":lib"]')}`,
    verdicts: EXEC_FIT,
    says: /\/\/in_a_dependency:app needs the Make action of \/\/in_a_dependency:lib/,
  },
  in_an_aspect: {
    toolchains: BY_TARGET,
    build: 'filegroup(name = "lib")\nvisit(name = "app", dep = ":lib")',
    scenario: "expect: [{ toolchains: { '//in_an_aspect:tool': '*_${{ target.dist }}_sdk' } }]",
    verdicts: EXEC_FIT,
    says: /Aspect action of \/\/in_an_aspect:lib.*from \/\/in_an_aspect:tool →/,
  },
  asked_for_by_an_alias: {
    toolchains: `${BY_TARGET}\nalias(name = "old_name", actual = ":tool")`,
    files: {
      'sub/BUILD.bazel': `load(":defs.bzl", "thing")\n${app(COMPILE)}`,
      'sub/defs.bzl': `load("//:rules.bzl", "thing_rule")
thing = thing_rule("//asked_for_by_an_alias:old_name", "//asked_for_by_an_alias:runtime")`,
    },
    build: '',
    targets: '//asked_for_by_an_alias/sub:app',
    scenario: "expect: [{ toolchains: { '//asked_for_by_an_alias:tool': '*_${{ target.dist }}_sdk' } }]",
    verdicts: EXEC_FIT,
    says: /from \/\/asked_for_by_an_alias:tool →/,
  },
  in_a_genrule: {
    build: 'genrule(name = "app", outs = ["out"], srcs = ["//dist:native"], cmd = "$(location //dist:native) $@")',
    verdicts: EXEC_FIT,
  },
  genrule_tool: {
    build: 'genrule(name = "app", outs = ["out"], tools = ["//dist:native"], cmd = "$(location //dist:native) $@")',
  },
  wrapper: { build: helper(LAUNCHER) + app(`helper = ":helper", ${RUN_HELPER}`) },
  wrapper_for_target: {
    build: helper(LAUNCHER) + app(`target_helper = ":helper", ${RUN_HELPER}`),
    verdicts: EXEC_FIT,
    says: /through bazel-bin\/wrapper_for_target\/helper.*:helper cfg = "exec"/s,
  },
  opaque_wrapper_for_target: {
    build:
      helper(`script = '#!/bin/sh\\nexec "$(cat $0.where)"', ships = ["runtime"]`) +
      app('target_helper = ":helper", shell = "{helper} {out}"'),
    verdicts: EXEC_FIT,
  },
  wrapper_that_copies: {
    build:
      helper(`script = '#!/bin/sh\\ncp "{runtime}" "$1"', ships = ["runtime"]`) +
      app(`target_helper = ":helper", ${RUN_HELPER}`),
  },
  wrapper_with_stubs: { build: helper(`${LAUNCHER}, ${EVERY}`) + app(`helper = ":helper", ${RUN_HELPER}`) },
  compiled_for_target: {
    build: helper(COMPILE) + app(`target_helper = ":helper", ${RUN_HELPER}`),
    verdicts: EXEC_FIT,
    says: /built for ubuntu-x86_64; the exec platform macos-arm64 needs/,
  },
  script_made_for_target: {
    build: helper('shell = "echo true > {out}"') + app(`target_helper = ":helper", ${RUN_HELPER}`),
  },
  tool_for_another_libc: {
    toolchains: 'toolchains("tool", "exec", files = {"linux": "//dist:musl"})',
    build: app(COMPILE),
    verdicts: { lm: 'fail exec-fit', ll: 'fail exec-fit' },
    says: /musl.*libc constraint/s,
  },

  // target-fit
  ships_its_tool: {
    build: app('ships = ["tool"]'),
    verdicts: TARGET_FIT,
    says: /dist\/mac, which is Mach-O arm64; ubuntu-x86_64 needs ELF x86_64.*BUILD.bazel:6.*both builds and ships/s,
  },
  links_its_tool: { build: app('link = "tool"'), verdicts: TARGET_FIT },
  newer_glibc: {
    toolchains: 'toolchains("tool", "exec")\ntoolchains("runtime", "target", files = {"linux": "//dist:new_glibc"})',
    build: app('ships = ["runtime"]'),
    verdicts: { ml: 'fail target-fit', ll: 'fail target-fit' },
    says: /glibc 2.99.*glibc 2.39 or older/,
  },
  exec_file_in_a_toolchain: {
    toolchains: `toolchains("tool", "exec")
sdk(name = "sdk", exec_file = "//dist:native")
toolchain(name = "any", toolchain = ":sdk", toolchain_type = ":runtime")`,
    build: app('ships = ["runtime"]'),
    verdicts: TARGET_FIT,
    says: /takes this file with cfg = "exec"/,
  },
  push_script: {
    build: `thing(name = "lib", ${COMPILE})\n${app('data = [":lib"], exec_data = ["//dist:native"]')}`,
    verdicts: cross('pass ?target-fit'),
  },
  push_script_with_a_plain_file: {
    build: app('exec_data = ["//dist:linux"]'),
    verdicts: { mm: 'fail target-fit', lm: 'pass ?target-fit' },
  },
  exec_file_as_an_output: {
    files: {
      'sub/BUILD.bazel': 'load(":defs.bzl", "bundle")\nbundle(name = "app", file = "//dist:native")',
      'sub/defs.bzl':
        'bundle = rule(lambda ctx: [DefaultInfo(files = depset(ctx.files.file))], attrs = {"file": attr.label(cfg = "exec", allow_files = True)})',
    },
    build: '',
    targets: '//exec_file_as_an_output/sub:app',
    verdicts: TARGET_FIT,
    says: /cfg = "target"/,
  },
  ships_its_tool_beside_a_helper: {
    build: helper(LAUNCHER) + app(`helper = ":helper", ${RUN_HELPER}, ships = ["tool"]`),
    verdicts: TARGET_FIT,
  },
  moved: { build: `thing(name = "lib", ships = ["runtime"])\n${app('moved = [":lib"]')}` },
  moved_and_wrong: {
    build: `thing(name = "lib", ships = ["tool"])\n${app('moved = [":lib"]')}`,
    verdicts: all('fail target-fit'),
    says: /\/\/dist:server needs ELF aarch64/,
  },
  under_a_wildcard: {
    build: `filegroup(name = "all_of_them", srcs = ["//dist:mac", "//dist:linux"])\nalias(name = "one", actual = "//dist:arm")\n${app('')}`,
    targets: '//under_a_wildcard/...',
  },
  named_filegroup: {
    build: 'filegroup(name = "app", srcs = ["//dist:linux"])',
    verdicts: { mm: 'fail target-fit', lm: 'fail target-fit' },
  },
  fault_under_a_wildcard: {
    build: `package_group(name = "group")\n${app('ships = ["tool"]')}`,
    targets: '//fault_under_a_wildcard:*',
    verdicts: TARGET_FIT,
  },
  cut_off: { build: app('data = ["//dist:cut"]'), verdicts: all('pass ?target-fit'), says: /dist\/cut/ },
  allowed: {
    build: app('data = ["//dist:arm", "//dist:musl"]'),
    scenario: "allow: [{ check: target-fit, label: //allowed:app, path: '*/dist/*', reason: on purpose }]",
  },
  allowed_elsewhere: {
    build: app('data = ["//dist:arm"]'),
    scenario: "allow: [{ check: target-fit, path: 'dist/mac', reason: on purpose }]",
    verdicts: all('fail target-fit'),
  },

  // Simulation
  host_file: {
    module: 'detect(name = "host_file")',
    build: app('data = ["@host_file//:file"]'),
    verdicts: { mm: 'fail target-fit', lm: 'fail target-fit' },
    says: /external\/host_file\/file/,
  },
  host_alias_in_a_hub: {
    module: `detect(name = "hub", build = 'alias(name = "host", actual = "@@//dist:linux")')`,
    build: app('data = ["@hub//:host"]'),
    verdicts: { mm: 'fail target-fit', lm: 'fail target-fit' },
  },
  host_program: {
    module: 'detect(name = "host_program")',
    build: app('data = ["@host_program//:file"], packs = True, shell = "{carried} {out}"'),
    verdicts: { mm: 'fail exec-fit', ml: 'fail exec-fit' },
  },
  detected: {
    toolchains: '',
    module: `detect(name = "detected", build = '''load("@@//:rules.bzl", "PLATFORMS", "sdk")
sdk(name = "sdk", file = "file")
toolchain(name = "t", toolchain = ":sdk", toolchain_type = "@@//detected:tool", exec_compatible_with = PLATFORMS["linux"])''')
register_toolchains("@detected//:t")`,
    build: app(COMPILE),
    scenario: "expect: [{ toolchains: { '//detected:tool': '@detected//:sdk', '//detected:runtime': none } }]",
    verdicts: { mm: 'fail resolves', ml: 'fail resolves' },
  },

  // resolves
  no_toolchain: {
    toolchains: 'toolchains("tool", "exec", ["linux"])',
    build: `thing(name = "lib")\nfilegroup(name = "app", srcs = [":lib"])`,
    verdicts: { mm: 'fail resolves', ml: 'fail resolves' },
    says: /type \/\/no_toolchain:tool, asked for by \/\/no_toolchain:lib.*:tool_linux \(no_toolchain\/BUILD.bazel:6\) needs exec @platforms\/\/os:linux/,
  },
  unregistered: {
    toolchains: 'toolchains("tool", "exec", ["linux"])',
    files: {
      'mac/BUILD.bazel':
        'toolchain(name = "t", toolchain = "//dist:mac", toolchain_type = "//unregistered:tool", exec_compatible_with = ["@platforms//os:macos"])',
    },
    build: app(''),
    verdicts: { mm: 'fail resolves', ml: 'fail resolves' },
    says: /\/\/unregistered\/mac:t \(unregistered\/mac\/BUILD.bazel:1\) would fit, but is not registered/,
  },
  namesake: { toolchains: '', build: app(''), verdicts: all('fail resolves'), says: /another type of the same name/ },
  no_label: {
    toolchains: 'toolchains("tool", "exec", files = {"mac": "//dist:nothing/here"})',
    build: app(''),
    verdicts: { mm: 'fail resolves', ml: 'fail resolves' },
    says: /\/\/dist:nothing\/here.*\/\/no_label:tool → \/\/no_label:tool_mac_sdk/s,
  },
  no_target: { build: '', verdicts: all('fail resolves'), says: /\/\/no_target:app does not exist/ },
  cycle: {
    toolchains: 'toolchains("tool", "exec", files = {"mac": ":compiler", "linux": ":compiler"})',
    build: `thing(name = "compiler")\n${app('')}`,
    verdicts: all('fail resolves'),
    says: /built with itself.*\/\/cycle:compiler.*bootstrap type/s,
  },
  repository_refuses: {
    module: 'refuse(name = "refuses", words = "the lockfile is stale")',
    build: app('deps = select({"//dist:is_mac": ["@refuses//:x"], "//conditions:default": []})'),
    verdicts: { mm: 'fail resolves', lm: 'fail resolves' },
    says: /the lockfile is stale/,
  },
  download_fails: {
    module:
      'refuse(name = "offline", words = "Error downloading [https://example.invalid/x]: Unknown host: example.invalid")',
    build: app('deps = select({"//dist:is_mac": ["@offline//:x"], "//conditions:default": []})'),
    verdicts: { mm: 'error', lm: 'error' },
  },
  one_hides_no_other: {
    build: `thing(name = "a", refuse = "not today")
thing(name = "b", ships = ["tool"])
thing(name = "c", target_compatible_with = ["@platforms//:incompatible"])`,
    targets: '//one_hides_no_other:all',
    verdicts: { ...all('fail resolves'), ...cross('fail resolves target-fit') },
    says: /not today/,
  },
  incompatible: {
    build: app('target_compatible_with = ["@platforms//os:linux"]'),
    verdicts: { mm: 'skipped', lm: 'skipped' },
  },

  // Expectations
  wrong_toolchain_in_a_dependency: {
    build: `thing(name = "lib")\nfilegroup(name = "app", srcs = [":lib"])`,
    scenario: "expect: [{ toolchains: { '//wrong_toolchain_in_a_dependency:runtime': '*_linux_sdk' } }]",
    verdicts: { mm: 'fail toolchain', lm: 'fail toolchain' },
    says: /:lib, a dependency of .* is ruled out: it needs target/s,
  },
  for_tools: {
    build: `${helper(LAUNCHER)}thing(name = "lib")\n${app('helper = ":helper", moved = [":lib"]')}`,
    scenario: `expect:
  - toolchains: { '//for_tools:runtime': '*_\${{ target.dist }}_sdk' }
  - { for: tools, toolchains: { '//for_tools:runtime': '*_\${{ exec.dist }}_sdk' } }`,
  },
  must_stay_unresolved: {
    build: app(''),
    scenario: "expect: [{ toolchains: { '//must_stay_unresolved:runtime': none } }]",
    verdicts: all('fail toolchain'),
  },
  never_applies: {
    build: app(COMPILE),
    scenario:
      "expect: [{ toolchains: { '//never_applies:tol': '*' }, actions: [{ mnemonic: Mak }], outputs: [{ path: '*.so' }] }]",
    verdicts: all('fail action output toolchain'),
    says: /Did you mean "\/\/never_applies:tool".*Did you mean "Make"/s,
  },
  label_of_no_target: {
    build: app(''),
    scenario: "expect: [{ label: '//*:ap', run: {} }]",
    verdicts: all('fail resolves'),
  },
  wrong_action: {
    build: app(`${COMPILE}, options = ["-b", "-a", "-c"], env = {"MODE": "slow"}`),
    scenario:
      'expect: [{ actions: [{ mnemonic: Make, args: [-a, -b], not_args: [-c], env: { MODE: fast, HOME: x } }] }]',
    verdicts: all('fail action'),
    says: /no "-b" after "-a".*forbidden argument "-c".*MODE=slow.*does not set HOME/,
  },
  words_of_a_shell_action: {
    build: app('shell = "{tool} -a -b > {out}"'),
    scenario: 'expect: [{ actions: [{ mnemonic: Make, args: [-a, -b], not_args: [-c] }] }]',
  },
  forbidden_word_of_a_shell_action: {
    build: app('shell = "{tool} -a -c > {out}"'),
    scenario: 'expect: [{ actions: [{ mnemonic: Make, not_args: [-c] }] }]',
    verdicts: all('fail action'),
  },
  written_param_file: {
    build: `thing(name = "list", script = "-a\\n-c")\n${app('data = [":list"], packs = True, shell = "{tool} --flagfile {carried}"')}`,
    scenario: 'expect: [{ actions: [{ mnemonic: Make, args: [-a], not_args: [-c] }] }]',
    verdicts: all('fail action'),
    says: /^(?!.*lacks).*forbidden argument "-c"/s,
  },
  wrong_output: {
    build: app('ships = ["runtime"]'),
    scenario: "expect: [{ outputs: [{ path: 'dist/*', format: elf }] }]",
    verdicts: { mm: 'fail output', lm: 'fail output' },
  },
  fails_covers_its_label: {
    build: `thing(name = "a", ships = ["tool"])\nthing(name = "b", data = ["//dist:linux"])`,
    targets: '//fails_covers_its_label:all',
    scenario: "expect: [{ label: //fails_covers_its_label:a, when: { exec: 'mac*' }, fails: { check: target-fit } }]",
    verdicts: { mm: 'fail fails target-fit', lm: 'fail target-fit' },
  },
  fails_may_yet: { build: app(COMPILE), scenario: 'expect: [{ fails: { check: builds } }]' },

  // exec-platform
  strays: {
    module: 'register_execution_platforms("//dist:worker")',
    build: app(`${COMPILE}, exec_compatible_with = ["//dist:remote"]`),
    verdicts: all('fail exec-platform'),
    says: /lands on worker, and not on macos-arm64/,
  },
  meant_to_stray: {
    build: app(`${COMPILE}, exec_compatible_with = ["//dist:remote"]`),
    scenario: "expect: [{ exec_platform: worker, toolchains: { '//meant_to_stray:tool': '*_arm_sdk' } }]",
  },
  stays: { build: app(COMPILE), scenario: 'expect: [{ exec_platform: worker }]', verdicts: all('fail exec-platform') },

  must_be_compatible: {
    build: app('target_compatible_with = ["@platforms//os:linux"]'),
    scenario: 'expect: [{ compatible: true }]',
    verdicts: { mm: 'fail compatible', lm: 'fail compatible' },
    says: /must_be_compatible:app must build for macos-arm64.*target_compatible_with/s,
  },
  must_be_incompatible: {
    build: app('target_compatible_with = ["@platforms//os:linux"]'),
    scenario: 'expect: [{ when: { exec: macos-arm64 }, compatible: false }]',
    verdicts: { mm: 'skipped', ml: 'fail compatible', lm: 'skipped' },
  },

  // Warnings
  mixed: {
    toolchains: 'toolchains("tool", "exec")\ntoolchains("tool", "target", prefix = "z_")',
    build: app(COMPILE),
    verdicts: all('pass ?mixed-type'),
  },
  fallback_first: {
    toolchains: `${SOUND}sdk(name = "script", file = "defs.bzl")\ntoolchain(name = "a", toolchain = ":script", toolchain_type = ":runtime")`,
    build: app(''),
    verdicts: all('pass ?shadowed'),
  },
  fallback_last: {
    toolchains: `${SOUND}sdk(name = "script", file = "defs.bzl")\ntoolchain(name = "z", toolchain = ":script", toolchain_type = ":runtime")`,
    build: app(''),
  },
  settings: {
    toolchains: `toolchains("tool", "exec")
flag(name = "version", build_setting_default = "2")
[config_setting(name = "is_" + v, flag_values = {":version": v}, visibility = ["//visibility:private"]) for v in "123".elems()]
[sdk(name = "v" + v, file = "defs.bzl") for v in "123".elems()]
[toolchain(name = "t" + v, toolchain = ":v" + v, toolchain_type = ":runtime", target_settings = [":is_" + v]) for v in "123".elems()]`,
    build: 'grouped(name = "app", tags = ["group"])',
    scenario: "expect: [{ toolchains: { '//settings:runtime': '//settings:v2' } }]",
  },
  from_path: {
    build: app('shell = "mkdir -p x; python3 -c 1 | sed s/a/b/ > {out}"'),
    verdicts: all('pass ?host-leak'),
    says: /python3 from PATH/,
  },
  absolute_path: { build: app('argv = ["/usr/bin/gcc", "{out}"]'), verdicts: all('pass ?host-leak') },
  by_shebang: {
    build: app('data = ["//dist:perl_script"], packs = True, shell = "{carried}"'),
    verdicts: all('pass ?host-leak'),
    says: /perl/,
  },
  basic_utilities: {
    build: app(`shell = 'f() {{ /bin/cp "$@"; }}; f {tool} {out}; for x in a; do tar -cf x.tar $x; done'`),
  },

  ...FIT_CASES,
};
