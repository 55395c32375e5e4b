// Writes lone messages and streams, and learns dictionaries.

import { Dictionary } from "./dictionary.js";
import { maxDepthOf, type Options, optionsIn, withSettings } from "./options.js";
import * as native from "./wasm/native.js";
import { write } from "./write.js";

type Message = Uint8Array<ArrayBuffer>;

/** Encodes a value as one message that stands alone. */
export function encode(value: unknown, options?: Options): Message {
  const given = optionsIn(options);
  return withSettings(given, (settings) =>
    write([value], maxDepthOf(given), (...tape) => native.encode(settings, ...tape) as Message),
  );
}

/** The sending end of a stream. Each message builds on those before it, so all must arrive, in order. */
export class Encoder<T = unknown> {
  readonly #native: native.Encoder;
  readonly #maxDepth: number;

  constructor(options: Options = {}) {
    this.#native = withSettings(options, (settings) => new native.Encoder(settings));
    this.#maxDepth = maxDepthOf(options);
  }

  /** Returns the next message. After an exception, the stream goes on without this value. */
  encode(value: T): Message {
    return write([value], this.#maxDepth, (words, text, bytes) => this.#native.encode(words, text, bytes) as Message);
  }

  /** Makes the next message independent of all before it: for a reader that joins, or after one was not sent. */
  restart(): void {
    this.#native.restart();
  }
}

/** Takes values, and gives a chunk for each. */
export class EncoderStream<T = unknown> extends TransformStream<T, Uint8Array<ArrayBuffer>> {
  constructor(options?: Options) {
    const encoder = new Encoder<T>(options);
    super({ transform: (value, output) => output.enqueue(encoder.encode(value)) });
  }
}

/** Learns from samples of the messages to come. A few thousand are plenty. The dictionary holds pieces of them. */
export function learn(samples: Iterable<unknown>): Dictionary {
  return new Dictionary(write(samples, maxDepthOf({}), native.learn));
}
