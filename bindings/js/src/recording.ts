import { GelasiaError, translated } from "./error.js";
import { type Bytes, bytesOf, currentViews } from "./memory.js";
import { type ReadOptions, withSettings } from "./options.js";
import { read } from "./read.js";
import { dateOf, EARLIEST, LATEST, nanosOf, type Time } from "./time.js";
import * as native from "./wasm/native.js";

/** A file that is read in pieces, as by Node's `readSync` or a worker's `FileReaderSync`. */
export interface Source {
  size: number;
  /** It may give fewer bytes, and none only at the end. */
  read(offset: number, length: number): Bytes;
}

/** A message with its place in the recording. */
export interface Entry<T = unknown> {
  number: number;
  /** To the millisecond, if it was recorded with a time. */
  time: Date | undefined;
  /** The same exactly, in nanoseconds since 1970. */
  nanos: bigint | undefined;
  value: T;
}

/** What the module reads through. An exception must not unwind its stack, so it waits here. */
class Filler {
  #thrown: [unknown] | undefined;
  readonly source: Source;

  constructor(source: Source) {
    this.source = source;
  }

  fill(offset: number, address: number, length: number): number {
    try {
      const piece = length === 0 ? new Uint8Array(0) : bytesOf(this.source.read(offset, length)).subarray(0, length);
      currentViews().bytes.set(piece, address >>> 0);
      return piece.length;
    } catch (thrown) {
      this.#thrown = [thrown];
      return -1;
    }
  }

  /** The cause of what the module has thrown. */
  cause(thrown: unknown): unknown {
    const [cause] = this.#thrown ?? [translated(thrown)];
    this.#thrown = undefined;
    return cause;
  }
}

interface Query {
  filler: Filler;
  options: ReadOptions;
  start?: number;
  stop?: number;
  nanos?: [start: bigint, stop: bigint];
  topic?: string;
}

function open({ filler, options }: Query): native.Recording {
  try {
    return withSettings(options, (settings) => new native.Recording(settings, filler, filler.source.size));
  } catch (thrown) {
    throw filler.cause(thrown);
  }
}

function* entriesOf<T>(query: Query): Generator<Entry<T>, void, undefined> {
  const { filler, options, start, stop, nanos, topic } = query;
  const before = nanos && nanos[1] <= LATEST ? nanos[1] : undefined;
  const messages = open(query).select(start, stop, nanos !== undefined, nanos?.[0], before, topic);
  try {
    for (;;) {
      let header: number;
      try {
        header = messages.read() >>> 0;
      } catch (thrown) {
        const error = filler.cause(thrown);
        if (!(error instanceof GelasiaError && options.onError)) throw error;
        options.onError(error);
        continue;
      }
      if (header === 0) return;
      const { data } = currentViews();
      const number = data.getUint32(header + 16, true) + data.getUint32(header + 20, true) * 2 ** 32;
      const nanos = data.getUint8(header + 32) ? data.getBigInt64(header + 24, true) : undefined;
      yield { number, time: nanos === undefined ? undefined : dateOf(nanos), nanos, value: read(header) as T };
    }
  } finally {
    messages.free();
  }
}

/** Some messages of a recording. It reads them each time that it is iterated over. */
export class Selection<T = unknown> implements Iterable<T> {
  /** @internal */
  protected readonly query: Query;

  /** @internal */
  constructor(query: Query) {
    this.query = query;
  }

  /** The values, in the order in which they were recorded. */
  *[Symbol.iterator](): Generator<T, void, undefined> {
    for (const entry of this.entries()) yield entry.value;
  }

  /** The values with their numbers and times. */
  entries(): Generator<Entry<T>, void, undefined> {
    return entriesOf(this.query);
  }

  /** The messages with a time from `start` up to, but not including, `stop`. */
  between(start?: Time, stop?: Time): Selection<T> {
    let [from, to] = this.query.nanos ?? [EARLIEST, LATEST + 1n];
    if (start !== undefined && nanosOf(start) > from) from = nanosOf(start);
    if (stop !== undefined && nanosOf(stop) < to) to = nanosOf(stop);
    return new Selection({ ...this.query, nanos: from < to ? [from, to] : [0n, 0n] });
  }

  /** The messages that are this variant of a Rust enum: `{ [name]: data }`, or `name` alone. */
  topic(name: string): Selection<T> {
    if (typeof name !== "string") throw new TypeError("a topic is a string");
    if ((this.query.topic ?? name) !== name) throw new RangeError("another topic has been chosen already");
    return new Selection({ ...this.query, topic: name });
  }
}

/** A recording, from its bytes or from a source that is read as needed. An index is a message's number. */
export class Recording<T = unknown> extends Selection<T> {
  /** How many messages have been recorded. Lost ones count. */
  readonly length: number;

  constructor(file: Bytes | Source, options: ReadOptions = {}) {
    super({ filler: new Filler(sourceOf(file)), options: { ...options } });
    const recording = open(this.query);
    this.length = recording.count();
    recording.free();
  }

  /** As for an array. To read neighbours, `slice` is far quicker. */
  at(index: number): T | undefined {
    const start = this.#numberOf(index);
    if (start < 0 || start >= this.length) return undefined;
    const options = { ...this.query.options, onError: undefined };
    const [value] = new Selection<T>({ ...this.query, options, start, stop: start + 1 });
    return value;
  }

  /** As for an array. */
  slice(start = 0, stop = this.length): T[] {
    const within = (index: number) => Math.min(Math.max(this.#numberOf(index), 0), this.length);
    return [...new Selection<T>({ ...this.query, start: within(start), stop: within(stop) })];
  }

  #numberOf(index: number): number {
    const whole = Math.trunc(index) || 0;
    return whole < 0 ? this.length + whole : whole;
  }
}

function sourceOf(file: Bytes | Source): Source {
  if (typeof (file as Source | undefined)?.read === "function") {
    const source = file as Source;
    if (!Number.isSafeInteger(source.size) || source.size < 0) throw new TypeError("a source needs its size in bytes");
    return { size: source.size, read: (offset, length) => source.read(offset, length) };
  }
  const bytes = bytesOf(file as Bytes);
  return { size: bytes.length, read: (offset, length) => bytes.subarray(offset, offset + length) };
}
