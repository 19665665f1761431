// What real rulesets do with tools and shipped files, in the form of cases.ts and build-cases.ts.
import { binaryFor } from '../support/binaries.js';
import { FIT_RULES } from './fit-rules.js';

const cross = (verdict) => ({ ml: verdict, lm: verdict });
const all = (verdict) => ({ mm: verdict, ml: verdict, lm: verdict, ll: verdict });
const app = (attributes) => `thing(name = "app", ${attributes})`;
const RULES = 'by_cpu chart_push for_platforms helper_test image_load image_push interpreted runtime';
/** A case that uses the rules of fit-rules.ts. */
const withRules = ({
  toolchains = 'toolchains("tool", "exec")\ntoolchains("runtime", "target")',
  files = {},
  ...rest
}) => ({
  ...rest,
  toolchains: `load(":fit.bzl", "${RULES.replaceAll(' ', '", "')}")\n${toolchains}`,
  files: { 'fit.bzl': FIT_RULES, ...files },
});
const select = (mac, linux) => `select({"//dist:is_mac": ${mac}, "//dist:is_linux": ${linux}})`;
const WRAPPED = 'exec_data = ["//dist:native"], packs = True';
const X86 = 'platform(name = "x86", constraint_values = PLATFORMS["linux"])\n';
const WINDOWS = binaryFor('windows-x86_64');
const runtimes = (mac, linux) => `toolchains("tool", "exec")
runtime(name = "mac", files = ${mac})
runtime(name = "linux", files = ${linux})
[toolchain(name = "t_" + p, toolchain = p, toolchain_type = ":runtime", target_compatible_with = PLATFORMS[p]) for p in ["mac", "linux"]]`;
const packages = (entries) => ({
  files: Object.fromEntries(
    Object.entries(entries).map(([path, platform]) => [path, binaryFor(platform, { kind: 'library' })]),
  ),
  build: app(`data = ${JSON.stringify(Object.keys(entries))}`),
});

export const FIT_CASES = {
  // A program that another one is given
  behind_a_wrapper: {
    toolchains: 'toolchains("tool", "exec", files = {"mac": "//dist:linux"})',
    build: app(`${WRAPPED}, argv = ["{carried}", "--compiler=$PWD/{tool}"]`),
    verdicts: { mm: 'fail exec-fit', ml: 'fail exec-fit' },
    says: /through dist\/mac, which runs dist\/linux.*Point \/\/behind_a_wrapper:tool_mac_sdk at/s,
  },
  named_by_a_python_stub: {
    toolchains: 'toolchains("tool", "exec", files = {"mac": "//dist:linux"})',
    files: { 'wrap.py': '#!/usr/bin/env python3\n' },
    build: app('data = ["wrap.py"], packs = True, shell = "{carried} {tool}"'),
    verdicts: {
      ...all('pass ?host-leak ?system-dependency'),
      mm: 'fail exec-fit ?host-leak ?system-dependency',
      ml: 'fail exec-fit ?host-leak ?system-dependency',
    },
    says: /the #! line of named_by_a_python_stub\/wrap.py/,
  },
  runtime_given_to_a_packer: { build: app('argv = ["{tool}", "--runtime", "{runtime}"]') },
  given_to_an_emulator: { build: app('data = ["//dist:arm"], packs = True, argv = ["{tool}", "{carried}"]') },
  exec_attribute_behind_a_wrapper: {
    build: app('exec_data = ["//dist:arm"], packs = True, argv = ["{tool}", "{carried}"]'),
    verdicts: all('fail exec-fit'),
  },
  behind_a_link: withRules({
    build: `interpreted(name = "helper")\n${app('target_helper = ":helper", argv = ["{helper}"]')}`,
    verdicts: cross('fail exec-fit'),
  }),

  // Where a program runs
  kept_from_its_worker: {
    module: 'register_execution_platforms("//dist:worker")',
    build: app('argv = ["{tool}"], exec_compatible_with = ["//dist:remote"], tags = ["no-remote"]'),
    scenario: 'expect: [{ exec_platform: worker }]',
    verdicts: all('fail exec-fit'),
    says: /resolved for worker, but `no-remote`/,
  },
  needs_rosetta: {
    toolchains: 'toolchains("tool", "exec", files = {"mac": "intel"})',
    files: { intel: binaryFor('macos-x86_64') },
    build: app('argv = ["{tool}"]'),
    verdicts: { mm: 'fail exec-fit', ml: 'fail exec-fit' },
    says: /Rosetta/,
  },
  select_in_tools: {
    build: `genrule(name = "app", outs = ["out"], tools = ${select('["//dist:mac"]', '["//dist:linux"]')}, cmd = ${select('"$(location //dist:mac)"', '"$(location //dist:linux)"')})`,
    verdicts: cross('fail exec-fit'),
    says: /decided by the target platform.*alias/,
  },
  tool_by_a_flag: {
    build: `flag(name = "dist", build_setting_default = "arm")
config_setting(name = "is_arm", flag_values = {":dist": "arm"})
alias(name = "picked", actual = select({":is_arm": "//dist:arm", "//conditions:default": "//dist:native"}))
genrule(name = "app", outs = ["out"], tools = [":picked"], cmd = "$(location :picked)")`,
    verdicts: all('fail exec-fit'),
    says: /reads \/\/tool_by_a_flag:dist, and tools inherit/,
  },
  test_on_a_worker: withRules({
    module: 'register_execution_platforms("//dist:worker")',
    build: `helper_test(name = "app", tool = "//dist:native")`,
    verdicts: all('fail target-fit'),
    says: /worker, where the test runs, needs ELF aarch64/,
  }),
  pushes: withRules({ build: 'image_push(name = "app", tool = "//dist:native")' }),
  pushes_with_a_plain_file: withRules({
    build: 'image_push(name = "app", tool = "//dist:linux")',
    verdicts: { mm: 'fail target-fit', ml: 'fail target-fit' },
    says: /macos-arm64, where the script runs, needs Mach-O/,
  }),
  pushes_with_the_targets_tool: withRules({
    build: 'chart_push(name = "app", tool = "//dist:native")',
    verdicts: cross('fail target-fit'),
    says: /runs on the builder.*cfg = "exec"/,
  }),
  loads_with_a_toolchain: withRules({ build: 'image_load(name = "app")' }),

  // What platform a file is meant for
  falls_back_to_the_host: withRules({
    build: 'by_cpu(name = "app", src = "//dist:native")',
    verdicts: cross('fail target-fit'),
    says: /transition of \/\/falls_back_to_the_host:app sets --cpu.*platform_mappings/,
  }),
  same_file_for_two_platforms: withRules({
    build: `${X86}filegroup(name = "lib", srcs = ["//dist:linux"])
for_platforms(name = "app", src = ":lib", platforms = ["//dist:server", "//same_file_for_two_platforms:x86"])`,
    verdicts: all('fail target-fit'),
    says: /\/\/dist:server needs ELF aarch64/,
  }),
  a_file_for_each_platform: withRules({
    build: `${X86}for_platforms(name = "app", src = "//dist:native", platforms = ["//dist:server", "//a_file_for_each_platform:x86"])`,
  }),
  chosen_by_legacy_cpu: {
    build: `config_setting(name = "is_ppc", values = {"cpu": "ppc"})
${app('data = select({":is_ppc": [], "//conditions:default": ["//dist:arm"]})')}`,
    verdicts: all('fail target-fit'),
    says: /reads --cpu.*platform_mappings/,
  },
  wrong_branch: {
    build: app(`data = ${select('["//dist:mac"]', '["//dist:arm"]')}`),
    verdicts: { ml: 'fail target-fit', ll: 'fail target-fit' },
    says: /Correct that branch/,
  },
  libc_by_default: {
    toolchains: `toolchains("tool", "exec")
constraint_setting(name = "libc", default_constraint_value = ":musl")
constraint_value(name = "musl", constraint_setting = ":libc")
sdk(name = "sdk", file = "//dist:musl")
toolchain(name = "t", toolchain = ":sdk", toolchain_type = ":runtime", target_compatible_with = PLATFORMS["linux"] + [":musl"])`,
    build: app(`ships = ${select('[]', '["runtime"]')}`),
    verdicts: { ml: 'fail target-fit', ll: 'fail target-fit' },
    says: /names no value of \/\/libc_by_default:libc, so it gets the default/,
  },

  // Foreign files that nothing starts
  runtime_with_launchers: withRules({
    toolchains: runtimes('["//dist:mac", "t64.exe"]', '["//dist:linux", "t64.exe"]'),
    files: { 't64.exe': WINDOWS },
    build: 'interpreted(name = "app")',
    says: /as data of a runtime: runtime_with_launchers\/t64.exe/,
  }),
  wrong_runtime_with_a_right_helper: withRules({
    toolchains: runtimes('["python.exe", "//dist:mac"]', '["//dist:linux"]'),
    files: { 'python.exe': WINDOWS },
    build: 'interpreted(name = "app")',
    verdicts: { mm: 'fail target-fit', lm: 'fail target-fit' },
  }),
  package_for_each_platform: {
    ...packages({ 'pkg-linux-x64-gnu/a.node': 'ubuntu-x86_64', 'pkg-linux-arm64-gnu/a.node': 'ubuntu-aarch64' }),
    verdicts: { mm: 'fail target-fit', lm: 'fail target-fit' },
    says: /packages for other platforms too: package_for_each_platform\/pkg-linux-arm64-gnu/,
  },
  packages_swapped: {
    ...packages({ 'lib/x86_64/a.so': 'ubuntu-aarch64', 'lib/arm64-v8a/a.so': 'ubuntu-x86_64' }),
    verdicts: all('fail target-fit'),
  },
  unlike_packages: {
    ...packages({ 'one-linux-x64/a.node': 'ubuntu-x86_64', 'other-darwin-arm64/a.node': 'macos-arm64' }),
    verdicts: all('fail target-fit'),
  },

  // host-leak
  leaks_in_every_target: {
    build: `[thing(name = name, shell = "perl -e 1; ruby -e 1") for name in ["a", "b", "c"]]`,
    targets: '//leaks_in_every_target:all',
    verdicts: all('pass ?host-leak'),
    says: /^([^\n]*runs perl[^\n]*\n?){4}$/,
  },
  leak_that_nothing_needs: {
    build: `thing(name = "lib", shell = "perl -e 1")\n${app('deps = [":lib"]')}`,
    says: /does not need this action/,
  },
};

const PACK = 'packs = True, extension = ".tar", shell = "tar -chf {out} {carried}"';
const BOTH_PASS = ['pass build', 'pass build'];
const BOTH_FAIL = ['fail target-fit build', 'fail target-fit build'];

export const FIT_BUILD_CASES = {
  also_runs_what_it_packs: {
    build: `thing(name = "lib", ships = ["tool"])
${app(`${PACK}, moved = [":lib"], exec_data = [":tool_linux_sdk"]`)}`,
    verdicts: BOTH_FAIL,
    says: /\/\/dist:server needs ELF aarch64/,
  },
  looks_like_its_generator: {
    files: { twin: binaryFor('ubuntu-x86_64', { text: 'another program' }) },
    build: `thing(name = "generator", shell = "cp {runtime} {out}")
thing(name = "table", helper = ":generator", shell = "{helper} x > {out}")
${app('data = [":table", "twin"], packs = True, shell = "cp looks_like_its_generator/twin {out}"')}`,
    verdicts: ['pass build', 'fail target-fit build'],
    says: /^(?!.*cfg = "exec")/s,
  },
  copies_then_packs_what_it_moved: withRules({
    build: `for_platforms(name = "moved", src = "//dist:native", platforms = ["//dist:server"])
genrule(name = "copy", srcs = [":moved"], outs = ["program"], cmd = "cp $< $@")
${app(`${PACK}, data = [":copy"]`)}`,
    verdicts: BOTH_PASS,
  }),
  packs_a_prebuilt_file_that_it_moved: withRules({
    build: `filegroup(name = "lib", srcs = ["//dist:linux"])\n${app(`${PACK}, moved = [":lib"]`)}`,
    verdicts: BOTH_FAIL,
  }),
  strips_what_it_moved: withRules({
    build: `for_platforms(name = "moved", src = "//dist:native", platforms = ["//dist:server"])
genrule(name = "app", srcs = [":moved"], outs = ["program"], cmd = "(cat $<; echo signed) > $@")`,
    verdicts: BOTH_PASS,
  }),
  copies_from_tools: {
    build:
      'genrule(name = "app", tools = ["//dist:native"], outs = ["program"], cmd = "cp $(location //dist:native) $@")',
    verdicts: ['pass build', 'fail target-fit build'],
    says: /from `tools` to `srcs`/,
  },
  packs_a_runtime_with_launchers: withRules({
    toolchains: runtimes('["//dist:mac", "t64.exe"]', '["//dist:linux", "t64.exe"]'),
    files: { 't64.exe': WINDOWS },
    build: `interpreted(name = "lib", link_to = "/usr/bin/env")\n${app(`${PACK.replace('{carried}', '$(ls {carried} | grep -v venv)')}, data = [":lib"]`)}`,
    verdicts: BOTH_PASS,
  }),
  link_into_runfiles: withRules({ build: 'interpreted(name = "app")', verdicts: BOTH_PASS }),
  link_to_nothing: withRules({
    build: 'interpreted(name = "app", link_to = "../nothing")',
    verdicts: ['pass ?target-fit build', 'pass ?target-fit build'],
  }),
  archive_of_any_name: {
    build: 'genrule(name = "app", srcs = ["//dist:native"], outs = ["app.layer"], cmd = "tar -chf $@ $<")',
    scenario: "expect: [{ outputs: [{ path: '*/dist/*', format: '${{ target.format }}' }] }]",
    verdicts: BOTH_PASS,
  },
};
