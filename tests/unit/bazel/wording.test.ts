import { expect, test } from 'vitest';
import { Wording } from '../../../harness/bazel/read/wording.js';
import { Names } from '../../../harness/model/names.js';

test('two tries of one download read the same', () => {
  const wording = new Wording({ packagesPath: '/p', server: { workspace: '/w', outputBase: '/o' } }, new Names());
  const attempt = (number) =>
    wording.text(`Error downloading [https://a/b.zip] to /o/external/x+/temp${number}/b.zip: GET returned 404`);
  expect([attempt(17), attempt(42)]).toEqual(Array(2).fill('Error downloading [https://a/b.zip]: GET returned 404'));
});
