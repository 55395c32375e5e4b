import { attempt } from "./error.js";
import { type Bytes, bytesOf } from "./memory.js";
import * as native from "./wasm/native.js";

/** What a compressed stream would learn from some samples, for messages that must stand alone. */
export class Dictionary {
  /** The 16-bit number by which its messages name it. */
  readonly id: number;
  /** @internal */
  readonly native: native.Dictionary;
  readonly #stored: Uint8Array;

  /** Loads what `toBytes` gave, in any language. */
  constructor(stored: Bytes) {
    this.#stored = new Uint8Array(bytesOf(stored));
    this.native = attempt(() => new native.Dictionary(this.#stored));
    this.id = this.native.id();
  }

  toBytes(): Uint8Array<ArrayBuffer> {
    return this.#stored.slice();
  }
}
