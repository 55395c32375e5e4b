/** The class of an error, by its name in Rust's `ErrorKind`. */
export type ErrorKind =
  | "Truncated"
  | "TrailingBytes"
  | "Malformed"
  | "InvalidUtf8"
  | "OutOfRange"
  | "TooLarge"
  | "TooDeep"
  | "Expansion"
  | "Unsupported"
  | "WrongFormat"
  | "Damaged"
  | "OutOfStep"
  | "InvalidParameter"
  | "InvalidValue"
  | "Io";

/** Bytes that cannot be read, or a value that cannot be written. */
export class GelasiaError extends Error {
  override name = "GelasiaError";
  kind: ErrorKind;
  /** The part of the value, such as `lines[1].quantity`. */
  declare path?: string;
  /** Where in the input it happened, in bytes. */
  declare offset?: number;
  /** Which message of a stream failed. The first is 1. */
  declare messageNumber?: number;
  /** How many bytes were stepped over to carry on. */
  declare skipped?: number;
  /** The id of the dictionary that the message needs. */
  declare missingDictionary?: number;
  /** The numbers of the messages of a recording that damage has cost, without `stop`. */
  declare lostMessages?: { start: number; stop: number };
  /** The messages that `Decoder.feed` had read before the error. */
  declare messages?: unknown[];

  constructor(kind: ErrorKind, message: string) {
    super(message);
    this.kind = kind;
  }
}

/** @internal Makes an error of the lines that the module throws, and leaves anything else as it is. */
export function translated(thrown: unknown): unknown {
  if (typeof thrown !== "string") return thrown;
  const [kind, offset, messageNumber, skipped, missingDictionary, start, stop, path, ...text] = thrown.split("\n");
  const inCamelCase = (words: string) => words.replace(/_(.)/g, (_, letter: string) => letter.toUpperCase());
  const error = new GelasiaError(kind as ErrorKind, text.join("\n").replace(/\(limits: \w+\)/, inCamelCase));
  for (const [name, number] of Object.entries({ offset, messageNumber, skipped, missingDictionary })) {
    if (number) Object.assign(error, { [name]: Number(number) });
  }
  if (start) error.lostMessages = { start: Number(start), stop: Number(stop) };
  if (path) error.path = path;
  return error;
}

/** @internal Runs a call into the module. */
export function attempt<T>(call: () => T): T {
  try {
    return call();
  } catch (thrown) {
    throw translated(thrown);
  }
}
