export { Decoder, decode } from "./decoder.js";
export { DecoderStream } from "./decoder-stream.js";
export { Dictionary } from "./dictionary.js";
export { type ErrorKind, GelasiaError } from "./error.js";
export { type Limits, type Options, type ReadOptions, untrusted } from "./options.js";
export { type Entry, Recording, Selection, type Source } from "./recording.js";
export type { Time } from "./time.js";
