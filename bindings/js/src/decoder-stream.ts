// The receiving end as a transform stream.

import { Decoder } from "./decoder.js";
import { GelasiaError } from "./error.js";
import type { Bytes } from "./memory.js";
import type { ReadOptions } from "./options.js";

interface Batch<T> {
  messages: T[];
  error?: GelasiaError;
}

/** Takes bytes in chunks of any size, and gives the messages. An error comes after all the messages before it. */
export class DecoderStream<T = unknown> extends TransformStream<Bytes, T> {
  constructor(options?: ReadOptions) {
    const decoder = new Decoder<T>(options);
    super({
      transform: (chunk, output) => output.enqueue(batchOf(() => decoder.feed(chunk)) as T),
      flush: (output) => output.enqueue(batchOf(() => decoder.finish()) as T),
    });
    // A stream that fails drops what it has queued, so an error must wait in the queue for its turn.
    Object.defineProperty(this, "readable", { value: unbatched(this.readable as ReadableStream<Batch<T>>) });
  }
}

function batchOf<T>(read: () => T[]): Batch<T> {
  try {
    return { messages: read() };
  } catch (error) {
    if (error instanceof GelasiaError) return { messages: (error.messages ?? []) as T[], error };
    throw error;
  }
}

function unbatched<T>(batches: ReadableStream<Batch<T>>): ReadableStream<T> {
  const reader = batches.getReader();
  let batch: Batch<T> = { messages: [] };
  let taken = 0;
  const pull = async (output: ReadableStreamDefaultController<T>): Promise<void> => {
    while (taken === batch.messages.length) {
      if (batch.error) {
        await reader.cancel(batch.error).catch(() => {});
        throw batch.error;
      }
      const next = await reader.read();
      if (next.done) return output.close();
      [batch, taken] = [next.value, 0];
    }
    output.enqueue(batch.messages[taken++]);
  };
  return new ReadableStream<T>({ pull, cancel: (reason) => reader.cancel(reason) }, { highWaterMark: 0 });
}
