/** Skips the test, with the reason, when `thing` is missing. Under .ci/run nothing may be missing, so it fails. */
export function needs(context, thing, reason) {
  if (thing) return thing;
  if (process.env.TOOLCHAIN_MATRIX_TEST_ALL) throw new Error(`This test may not be skipped here: ${reason}`);
  return context.skip(reason);
}
