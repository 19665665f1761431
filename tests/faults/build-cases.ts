// The faults that only a build shows, and their correct look-alikes.
import { FIT_BUILD_CASES } from './fit-cases.js';

export const app = (attributes) => `thing(name = "app", ${attributes})`;
const PACK = 'packs = True, extension = ".tar", shell = "tar -chf {out} {carried}"';
const RUNTIME = 'thing(name = "lib", ships = ["runtime"])\n';
export const BUILD_MATRIX = '{ exec: ubuntu-x86_64, target: [ubuntu-x86_64, macos-arm64] }';

/** `verdicts` are those of the native cell and of the one for macOS, each with its depth. */
export const BUILD_CASES = {
  packs_its_runtime: { build: app(`${PACK}, ships = ["runtime"]`), verdicts: ['pass build', 'pass build'] },
  packs_its_tool: {
    build: app(`${PACK}, ships = ["tool"]`),
    verdicts: ['pass build', 'fail target-fit build'],
    says: /app.tar!\/dist\/linux.*packs_its_tool:tool → .*both builds and ships/s,
  },
  packs_an_exec_attribute: {
    build: app(`${PACK}, exec_data = ["//dist:native"]`),
    verdicts: ['pass build', 'fail target-fit build'],
  },
  packs_what_it_moved: { build: RUNTIME + app(`${PACK}, moved = [":lib"]`), verdicts: ['pass build', 'pass build'] },
  packs_a_tool_for_what_it_moved: {
    build: `thing(name = "lib", ships = ["tool"])\n${app(`${PACK}, moved = [":lib"]`)}`,
    verdicts: ['fail target-fit build', 'fail target-fit build'],
  },
  copies_its_tool: { build: app('shell = "cp {tool} {out}"'), verdicts: ['pass build', 'fail target-fit build'] },
  builds_a_foreign_tool: {
    build: `thing(name = "helper", shell = "cp {runtime} {out}")\n${app('target_helper = ":helper", argv = ["{helper}", "{out}"]')}`,
    verdicts: ['pass build', 'fail exec-fit build'],
  },
  allows_a_foreign_tool: {
    build: app('shell = "{runtime} {out}"'),
    scenario: 'allow: [{ check: exec-fit, reason: there is an emulator }]',
    verdicts: ['pass build', 'fail builds build'],
  },
  compiles_a_script: {
    build: `thing(name = "helper", shell = "{tool} x; printf '#!/bin/sh\\\\ntouch $1' > {out}")
${app('target_helper = ":helper", argv = ["{helper}", "{out}"]')}`,
    verdicts: ['pass build', 'pass build'],
  },
  action_fails: {
    build: `thing(name = "bad", shell = "echo no luck >&2; exit 3")\nthing(name = "good", shell = "cp {tool} {out}")`,
    targets: '//action_fails:all',
    verdicts: ['fail builds build', 'fail builds target-fit build'],
    says: /Make action of \/\/action_fails:bad failed.*exit code 3.*no luck/s,
  },
  missing_input: {
    build: app('packs = True, data = ["absent.txt"], shell = "cat {carried} > {out}"'),
    verdicts: ['fail builds build', 'fail builds build'],
    says: /absent.txt/,
  },
  killed: { build: app('shell = "kill -9 $$"'), verdicts: ['error build', 'error build'] },
  fails_as_expected: {
    build: app('shell = "echo no luck; false"'),
    scenario: "expect: [{ fails: { check: builds, message: '*no luck*' } }]",
    verdicts: ['pass build', 'pass build'],
  },
  does_not_fail: {
    build: app(''),
    scenario: 'expect: [{ fails: { check: builds } }]',
    verdicts: ['fail fails build', 'fail fails build'],
  },
  stops_at_its_error: {
    build: app('ships = ["tool"], shell = "touch {out}"'),
    verdicts: ['pass build', 'fail target-fit resolve'],
  },
  runs: {
    build: app(`script = '#!/bin/sh\\nexec "{runtime}"', ships = ["runtime"]`),
    scenario: "expect: [{ label: //runs:app, run: { stdout: '${{ target }}' } }]",
    verdicts: ['pass run', 'pass build'],
  },
  starts_under_bazel_out: {
    build: app(`script = '#!/bin/sh\\necho "$GREETING from $PWD" >&2'`),
    scenario: `expect: [{ run: { env: { GREETING: hi }, stderr: 'hi from *execroot/_main/bazel-out/*/bin/*.runfiles/_main' } }]`,
    verdicts: ['pass run', 'pass build'],
  },
  prints_otherwise: {
    build: app('link = "runtime"'),
    scenario: 'expect: [{ run: { stdout: hello } }]',
    verdicts: ['fail run run', 'pass build'],
  },

  ...FIT_BUILD_CASES,
};
