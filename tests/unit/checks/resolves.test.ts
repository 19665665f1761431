import { expect, test } from 'vitest';
import { testRecordedCases } from '../../recorded/cases.js';
import { recording, replay } from '../../recorded/recordings.js';

testRecordedCases('resolves');

test.for([
  ['+http_archive+tool', /^Correct what MODULE.bazel gives @tool/],
  ['_main~tools~tool', /^Correct what MODULE.bazel gives @tool/],
  ['%tools', /^Correct what MODULE.bazel gives the module extension tools/],
  ['rules_x++tools+tool', /^The module rules_x defines @tool\..*another release of rules_x/],
  ['rules_x~~tools~tool', /^The module rules_x defines @tool\./],
  ['rules_x%tools', /^The module rules_x defines the module extension tools/],
  ['rules_x+', /^The source of the module rules_x is named by the registry/],
])('when %s fails, the remedy names who defines it', ([repository, remedy]) => {
  const failed = recording('resolve')('repository_refuses').find(({ cell }) =>
    cell.id.endsWith('ubuntu-x86_64/macos-arm64'),
  );
  failed.observation.targets[0].failure.repository = repository;
  expect(replay(failed).findings.map((each) => each.remedy)).toEqual([expect.stringMatching(remedy)]);
});

test("the alias through which Bazel's C++ rules ask is not a dependency to drop", () => {
  const [failed] = recording('resolve')('unused_launcher');
  expect(replay(failed).findings[0].remedy).toMatch(/drop that dependency/);
  failed.observation.targets[0].failure.text = 'in cc_toolchain_alias rule @rules_cc//cc:current_cc_toolchain:';
  expect(replay(failed).findings[0].remedy).not.toMatch(/drop that dependency/);
});
