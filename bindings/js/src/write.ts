// Copies values to a tape. All of the caller's code has run before the module sees any of it.

import { type ErrorKind, GelasiaError, translated } from "./error.js";
import { type Bytes, bytesOf, classOf } from "./memory.js";
import { Tag } from "./tape.js";

const MAX_SIZE = 2 ** 29;
const LONE_SURROGATE = /\p{Surrogate}/u;
const utf8 = new TextEncoder();
const bits = new DataView(new ArrayBuffer(8));

class Run {
  bytes = new Uint8Array(1024);
  length = 0;

  makeRoom(more: number): void {
    if (this.length + more <= this.bytes.length) return;
    const larger = new Uint8Array(Math.max(2 * this.bytes.length, this.length + more));
    larger.set(this.bytes);
    this.bytes = larger;
  }

  used(): Uint8Array {
    return this.bytes.subarray(0, this.length);
  }
}

class Tape {
  words = new Uint32Array(1024);
  length = 0;
  text = new Run();
  bytes = new Run();
  maxDepth = 0;
  /** The containers around the value at hand, and the key or the index that leads on from each. */
  containers: object[] = [];
  steps: unknown[] = [];

  size(): number {
    return 4 * this.length + this.text.length + this.bytes.length;
  }

  value(value: unknown): void {
    switch (typeof value) {
      case "string":
        this.string(value);
        break;
      case "number":
        this.number(value);
        break;
      case "boolean":
        this.word(value ? Tag.True : Tag.False);
        break;
      case "bigint":
        this.bigint(value);
        break;
      case "undefined":
        this.word(Tag.Null);
        break;
      case "object":
        if (value === null) this.word(Tag.Null);
        else this.object(value);
        break;
      default:
        this.refuse("Unsupported", `cannot write a ${typeof value}`);
    }
  }

  word(word: number): void {
    if (this.length === this.words.length) {
      this.checkRoom(4);
      const larger = new Uint32Array(2 * this.length);
      larger.set(this.words);
      this.words = larger;
    }
    this.words[this.length++] = word;
  }

  long(tag: Tag, low: number, high: number): void {
    this.word(tag);
    this.word(low);
    this.word(high);
  }

  number(number: number): void {
    if (!Number.isSafeInteger(number) || Object.is(number, -0)) this.double(number);
    else if ((number << 4) >> 4 === number) this.word((number << 4) | Tag.Small);
    else this.long(Tag.I64, number >>> 0, Math.floor(number / 2 ** 32));
  }

  double(number: number): void {
    bits.setFloat64(0, number);
    this.long(Tag.F64, bits.getUint32(4), bits.getUint32(0));
  }

  single(number: number): void {
    bits.setFloat32(0, number);
    this.word(Tag.F32);
    this.word(bits.getUint32(0));
  }

  bigint(integer: bigint): void {
    const part = (shift: bigint) => Number(BigInt.asUintN(32, integer >> shift));
    if (integer < -(2n ** 127n) || integer >= 2n ** 128n)
      this.refuse("OutOfRange", "an integer takes more than 128 bits");
    if (integer >= -(2n ** 63n) && integer < 2n ** 64n) {
      this.long(integer < 2n ** 63n ? Tag.I64 : Tag.U64, part(0n), part(32n));
    } else {
      this.long(integer < 0n ? Tag.I128 : Tag.U128, part(0n), part(32n));
      this.word(part(64n));
      this.word(part(96n));
    }
  }

  string(string: string): void {
    const { text } = this;
    this.checkRoom(string.length);
    text.makeRoom(3 * string.length);
    const { bytes, length: start } = text;
    let length = 0;
    // Up to this length a loop is quicker than a call of the encoder.
    for (const end = string.length <= 48 ? string.length : 0; length < end; length++) {
      const unit = string.charCodeAt(length);
      if (unit >= 128) break;
      bytes[start + length] = unit;
    }
    if (length < string.length) {
      length = utf8.encodeInto(string, bytes.subarray(start)).written;
      if (length > string.length && LONE_SURROGATE.test(string)) {
        this.refuse("InvalidUtf8", "a string has a lone surrogate, which UTF-8 cannot hold");
      }
    }
    text.length += length;
    this.word(Tag.Text);
    this.word(length);
  }

  blob(blob: Uint8Array): void {
    this.checkRoom(blob.length);
    this.bytes.makeRoom(blob.length);
    this.bytes.bytes.set(blob, this.bytes.length);
    this.bytes.length += blob.length;
    this.word(Tag.Bytes);
    this.word(blob.length);
  }

  object(original: object): void {
    let object = original;
    // A Buffer has a toJSON, which would make a list of its bytes.
    if ("toJSON" in object && typeof object.toJSON === "function" && !ArrayBuffer.isView(object)) {
      if (classOf(object) === "Date" && Number.isNaN(Number(object))) this.refuse("InvalidValue", "a Date is invalid");
      const replaced: unknown = object.toJSON();
      if (typeof replaced !== "object" || replaced === null) {
        this.value(replaced);
        return;
      }
      object = replaced;
    }
    const kind = Array.isArray(object) ? "Array" : object.constructor === Object ? "Object" : classOf(object);
    if (kind === "Uint8Array" || kind === "Uint8ClampedArray" || kind === "DataView" || kind.endsWith("ArrayBuffer")) {
      this.blob(bytesOf(object as Bytes));
      return;
    }
    const level = this.enter(original);
    const place = this.length;
    this.word(Tag.Null);
    const word = this.parts(object, kind, level);
    this.words[place] = word;
    this.containers.pop();
  }

  /** Gives the container's first word. */
  parts(container: object, kind: string, level: number): number {
    let count = 0;
    if (kind === "Object") {
      for (const name of Object.keys(container)) {
        const field = (container as Record<string, unknown>)[name];
        if (field === undefined) continue;
        this.steps[level] = name;
        this.string(name);
        this.value(field);
        count++;
      }
      return (count << 4) | Tag.Map;
    }
    if (kind === "Map") {
      for (const [key, value] of container as Map<unknown, unknown>) {
        this.steps[level] = key;
        this.value(key);
        this.value(value);
        count++;
      }
      return (count << 4) | Tag.Map;
    }
    if (kind !== "Array" && kind !== "Set" && !ArrayBuffer.isView(container)) {
      this.containers.pop();
      this.refuse("Unsupported", `cannot write an object of type ${JSON.stringify(kind)} (give it a toJSON)`);
    }
    for (const element of container as Iterable<unknown>) {
      this.steps[level] = count++;
      if (kind === "Float32Array") this.single(element as number);
      else if (kind === "Float64Array") this.double(element as number);
      else this.value(element);
    }
    return (count << 4) | Tag.List;
  }

  enter(container: object): number {
    const { containers, maxDepth } = this;
    if (containers.length >= maxDepth) {
      const repeat = containers.findIndex((one, level) => containers.indexOf(one) < level);
      if (repeat < 0)
        this.refuse("TooDeep", `the value nests past the depth limit of ${maxDepth} levels (limits: maxDepth)`);
      containers.length = repeat;
      this.refuse("InvalidValue", "a circular reference: the value contains itself");
    }
    return containers.push(container) - 1;
  }

  checkRoom(more: number): void {
    if (this.size() + more > MAX_SIZE) this.refuse("TooLarge", "the value takes more than 512 MiB in memory");
  }

  refuse(kind: ErrorKind, words: string): never {
    const depth = this.containers.length;
    const steps = this.steps.slice(0, Math.min(depth, 16)).map(stepText);
    const path = steps.join("").replace(/^\./, "") + (depth > 16 ? "…" : "");
    const error = new GelasiaError(kind, path ? `${path}: ${words}` : words);
    throw path ? Object.assign(error, { path }) : error;
  }
}

function stepText(step: unknown): string {
  if (typeof step === "number" || typeof step === "bigint") return `[${step}]`;
  if (typeof step !== "string") return "[?]";
  const name = step.slice(0, 48);
  return /^\w+$/.test(name) ? `.${name}` : `[${JSON.stringify(name)}]`;
}

/** Absent while in use: a `toJSON` or a getter may write a message in the middle of another. */
let spare: Tape | undefined;

/** Lays out `values`, and hands the tape to a call into the module. */
export function write<T>(
  values: Iterable<unknown>,
  maxDepth: number,
  call: (words: Uint32Array, text: Uint8Array, bytes: Uint8Array) => T,
): T {
  const tape = spare ?? new Tape();
  spare = undefined;
  tape.maxDepth = maxDepth;
  for (const value of values) tape.value(value);
  try {
    return call(tape.words.subarray(0, tape.length), tape.text.used(), tape.bytes.used());
  } catch (thrown) {
    throw translated(thrown);
  } finally {
    if (tape.size() < 1 << 20) spare = tape;
    tape.length = tape.text.length = tape.bytes.length = 0;
  }
}
