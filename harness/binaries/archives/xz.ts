import { CUT_OFF, NOT_VALID } from '../bytes.js';

/** Call `return` on the result when leaving it before its end. */
export async function* unxz(chunks: AsyncIterable<Buffer>): AsyncGenerator<Buffer, void> {
  const { XzReadableStream } = (await import('xz-decompress')).default;
  // The library lets one stream run at a time, so an xz file inside another would wait for ever.
  Object.assign(XzReadableStream, { _contextMutex: { acquire() {}, release() {} } });

  const source = chunks[Symbol.asyncIterator]();
  let failure: unknown;
  let ended = false;
  const input = new ReadableStream<Uint8Array>(
    {
      async pull(controller) {
        const next = await source.next().catch((error: unknown) => Promise.reject((failure = error)));
        if (next.done) controller.close();
        else controller.enqueue(next.value);
        ended = next.done === true;
      },
    },
    { highWaterMark: 0 },
  );
  const reader = new XzReadableStream(input).getReader();
  try {
    for (;;) {
      const { done, value } = await reader.read().catch((cause: unknown) => {
        throw failure ?? new Error(ended ? CUT_OFF : NOT_VALID, { cause });
      });
      if (done) return;
      yield Buffer.from(value.buffer, value.byteOffset, value.length);
    }
  } finally {
    // It rejects when the decoder has failed or finished already.
    await reader.cancel().catch(() => {});
  }
}
