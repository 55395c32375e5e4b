// Reads lone messages and streams.

import { attempt, GelasiaError, translated } from "./error.js";
import { type Bytes, bytesOf } from "./memory.js";
import { type Options, optionsIn, type ReadOptions, withSettings } from "./options.js";
import { read } from "./read.js";
import * as native from "./wasm/native.js";

/** Decodes exactly one message that stands alone, of any version. Nothing checks that it is a `T`. */
export function decode<T = unknown>(message: Bytes, options?: Options): T {
  return withSettings(
    optionsIn(options),
    (settings) => read(attempt(() => native.decode(settings, bytesOf(message)))) as T,
  );
}

/** The receiving end of a stream, of any version. It takes the bytes in chunks of any size. */
export class Decoder<T = unknown> {
  readonly #native: native.Decoder;
  readonly #onError: ReadOptions["onError"];
  /** The messages of a call whose `onError` threw, for the next one to return. */
  #kept: T[] | undefined;

  constructor(options: ReadOptions = {}) {
    this.#onError = options.onError;
    this.#native = withSettings(options, (settings) => new native.Decoder(settings, options.onError !== undefined));
  }

  /**
   * Returns the messages that are now whole.
   *
   * An error has those before it as `messages`. Those behind it come from the next call.
   */
  feed(chunk: Bytes): T[] {
    attempt(() => this.#native.push(bytesOf(chunk)));
    return this.#drain();
  }

  /** Says that the stream has ended, and returns any messages left. It is an error if the last one was cut off. */
  finish(): T[] {
    this.#native.finish();
    return this.#drain();
  }

  #drain(): T[] {
    const messages = this.#kept ?? [];
    for (;;) {
      this.#kept = undefined;
      try {
        for (let header = this.#native.read(); header !== 0; header = this.#native.read())
          messages.push(read(header) as T);
        return messages;
      } catch (thrown) {
        const error = translated(thrown);
        if (!(error instanceof GelasiaError)) throw error;
        if (!this.#onError) throw Object.assign(error, { messages });
        this.#kept = messages;
        this.#onError(error);
      }
    }
  }
}
