// Views of the module's memory, and of the caller's bytes.

let memory: WebAssembly.Memory;
let views = viewsOf(new ArrayBuffer(0));

function viewsOf(buffer: ArrayBuffer): { bytes: Uint8Array; words: Int32Array; data: DataView } {
  return { bytes: new Uint8Array(buffer), words: new Int32Array(buffer), data: new DataView(buffer) };
}

export function attach(loaded: WebAssembly.Memory): void {
  memory = loaded;
}

/** They last until the next call into the module, which may grow its memory. */
export function currentViews(): typeof views {
  if (views.bytes.length === 0) views = viewsOf(memory.buffer);
  return views;
}

export type Bytes = ArrayBufferView | ArrayBufferLike;

/** The name of a built-in class, even of an object from another frame or context. */
export function classOf(value: unknown): string {
  return Object.prototype.toString.call(value).slice(8, -1);
}

export function bytesOf(bytes: Bytes): Uint8Array {
  if (bytes instanceof Uint8Array) return bytes;
  if (ArrayBuffer.isView(bytes)) return new Uint8Array(bytes.buffer, bytes.byteOffset, bytes.byteLength);
  if (classOf(bytes).endsWith("ArrayBuffer")) return new Uint8Array(bytes);
  const hint = classOf(bytes) === "Blob" ? ` (for a WebSocket, set binaryType = "arraybuffer")` : "";
  throw new TypeError(`expected a Uint8Array or an ArrayBuffer, not ${classOf(bytes)}${hint}`);
}
