// Makes values of the tape that the module has just filled.

import { currentViews } from "./memory.js";
import { Tag } from "./tape.js";

const utf8 = new TextDecoder("utf-8", { ignoreBOM: true });
/** By the numbers that the module gives them. */
const names: string[] = new Array(4096).fill("");
/** A slice keeps its whole string alive, so a large message's strings are decoded one by one. */
const MOST_SHARED_TEXT = 1 << 16;

let { bytes, words, data } = {
  bytes: new Uint8Array(0),
  words: new Int32Array(0),
  data: new DataView(new ArrayBuffer(0)),
} as ReturnType<typeof currentViews>;
let wordAt = 0;
let bytesAt = 0;
let textAt = 0;
let textStart = 0;
/** All the message's text, if it is ASCII and so has the same offsets as its bytes. */
let ascii: string | undefined;

/** `header` is the address that the module gave. */
export function read(header: number): unknown {
  ({ bytes, words, data } = currentViews());
  const at = header >>> 2;
  wordAt = words[at] >>> 2;
  bytesAt = words[at + 1] >>> 0;
  textAt = textStart = words[at + 2] >>> 0;
  const length = words[at + 3];
  ascii = length > 24 && length <= MOST_SHARED_TEXT ? utf8.decode(bytes.subarray(textAt, textAt + length)) : undefined;
  if (ascii?.length !== length) ascii = undefined;
  return value();
}

function value(): unknown {
  const word = words[wordAt++];
  switch ((word & 15) as Tag) {
    case Tag.Null:
      return null;
    case Tag.False:
      return false;
    case Tag.True:
      return true;
    case Tag.Small:
      return word >> 4;
    case Tag.I64: {
      const number = words[wordAt + 1] * 2 ** 32 + (words[wordAt] >>> 0);
      wordAt += 2;
      return Number.isSafeInteger(number) ? number : data.getBigInt64(4 * wordAt - 8, true);
    }
    case Tag.U64:
      return long();
    case Tag.U128:
      return long() | (long() << 64n);
    case Tag.I128:
      return BigInt.asIntN(128, long() | (long() << 64n));
    case Tag.F32:
      return data.getFloat32(4 * wordAt++, true);
    case Tag.F64:
      wordAt += 2;
      return data.getFloat64(4 * wordAt - 8, true);
    case Tag.Text:
      return text(words[wordAt++]);
    case Tag.Bytes: {
      const start = bytesAt;
      bytesAt += words[wordAt++];
      return bytes.slice(start, bytesAt);
    }
    case Tag.List:
      return list(word >>> 4);
    case Tag.Object:
      return object(word >>> 4);
    case Tag.Map:
      return map(word >>> 4);
    case Tag.Name:
      if (word & 16) names[word >>> 5] = newName();
      return names[word >>> 5];
  }
}

function long(): bigint {
  wordAt += 2;
  return data.getBigUint64(4 * wordAt - 8, true);
}

function text(length: number): string {
  const start = textAt;
  textAt += length;
  if (ascii !== undefined) return ascii.slice(start - textStart, textAt - textStart);
  // Up to this length a loop is quicker than a call of the decoder.
  if (length <= 12) {
    let short = "";
    for (let at = start; at < textAt && bytes[at] < 128; at++) short += String.fromCharCode(bytes[at]);
    if (short.length === length) return short;
  }
  return utf8.decode(bytes.subarray(start, textAt));
}

/** Gives the engine's own copy of the name, which it need not look up again at each use as a key. */
function newName(): string {
  return Object.keys({ [value() as string]: 0 })[0];
}

function list(count: number): unknown[] {
  const elements = new Array(count);
  for (let index = 0; index < count; index++) elements[index] = value();
  return elements;
}

function object(count: number): Record<string, unknown> {
  const fields: Record<string, unknown> = {};
  for (let left = count; left > 0; left--) {
    const name = value() as string;
    if (name === "__proto__") {
      Object.defineProperty(fields, name, { value: value(), writable: true, enumerable: true, configurable: true });
    } else {
      fields[name] = value();
    }
  }
  return fields;
}

function map(count: number): Map<unknown, unknown> {
  const entries = new Map<unknown, unknown>();
  for (let left = count; left > 0; left--) entries.set(value(), value());
  return entries;
}
