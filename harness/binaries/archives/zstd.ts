import { CUT_OFF, NOT_VALID } from '../bytes.js';

/** The decoder takes a piece in one go, and even the worst piece of this size unpacks within a moment. */
const PIECE = 4096;
/** An empty frame has 8 bytes, and only a whole frame or the end of a piece can give no output. */
const MOST_EMPTY_STEPS = PIECE / 8 + 2;

/** Call `return` on the result when leaving it before its end. */
export async function* unzstd(chunks: AsyncIterable<Buffer>): AsyncGenerator<Buffer, void> {
  const { ZSTDDecoder } = await import('zstddec/stream');
  const decoder = new ZSTDDecoder();
  await decoder.init();

  // The decoder pulls its input without waiting, so a piece is always kept ready until the end has come.
  const waiting: Buffer[] = [];
  let emptySteps = 0;
  const steps = decoder.decodeStreaming({
    *[Symbol.iterator]() {
      for (let piece; (piece = waiting.shift()); emptySteps = 0) yield piece;
    },
  });
  // The decoder reports no error: it stands still. It throws only when its input ends inside a frame.
  const isStuck = (): boolean => emptySteps > MOST_EMPTY_STEPS;
  function step(): Buffer | undefined {
    const { done, value } = steps.next();
    if (done) return undefined;
    emptySteps = value.length === 0 ? emptySteps + 1 : 0;
    return Buffer.from(value.buffer, value.byteOffset, value.length);
  }

  const source = chunks[Symbol.asyncIterator]();
  try {
    for (let ended = false; ;) {
      while (!ended && waiting.length === 0) {
        const next = await source.next();
        if (next.done) ended = true;
        else for (let at = 0; at < next.value.length; at += PIECE) waiting.push(next.value.subarray(at, at + PIECE));
      }
      let output;
      try {
        output = step();
      } catch (cause) {
        throw new Error(CUT_OFF, { cause });
      }
      if (!output) return;
      if (isStuck()) throw new Error(NOT_VALID);
      if (output.length > 0) yield output;
    }
  } finally {
    // It frees its memory only at the end of its input.
    waiting.length = 0;
    try {
      while (!isStuck() && step());
    } catch {
      // That end came inside a frame, as expected.
    }
  }
}
