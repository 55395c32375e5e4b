import { attempt, GelasiaError } from "./error.js";
import { maxDepthOf, type Options, withSettings } from "./options.js";
import { EARLIEST, LATEST, nanosOf, type Time } from "./time.js";
import * as native from "./wasm/native.js";
import { write } from "./write.js";

/** Makes a recording. Its bytes are what `flush` and `close` return, put end to end. */
export class Recorder<T = unknown> {
  #native: native.Recorder | undefined;
  readonly #maxDepth: number;

  constructor(options: Options = {}) {
    const [mark] = crypto.getRandomValues(new BigUint64Array(1));
    this.#native = withSettings(options, (settings) => new native.Recorder(settings, mark));
    this.#maxDepth = maxDepthOf(options);
  }

  /** Records a message. An exception records nothing. */
  write(value: T, time?: Time): void {
    const nanos = time === undefined ? undefined : nanosOf(time);
    if (nanos !== undefined && (nanos < EARLIEST || nanos > LATEST)) {
      throw new GelasiaError("OutOfRange", "a recording holds times from the years 1678 to 2261");
    }
    write([value], this.#maxDepth, (words, text, bytes) => this.#open().write(nanos, words, text, bytes));
  }

  /** Returns the bytes since the last call. With those before, they hold every message so far. */
  flush(): Uint8Array<ArrayBuffer> {
    return attempt(() => this.#open().flush()) as Uint8Array<ArrayBuffer>;
  }

  /** Ends the recording, and returns the last bytes. */
  close(): Uint8Array<ArrayBuffer> {
    const recorder = this.#open();
    this.#native = undefined;
    return attempt(() => recorder.close()) as Uint8Array<ArrayBuffer>;
  }

  #open(): native.Recorder {
    if (this.#native) return this.#native;
    throw new GelasiaError("InvalidParameter", "the recorder is closed");
  }
}
