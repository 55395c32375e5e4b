import { Dictionary } from "./dictionary.js";
import { attempt, GelasiaError } from "./error.js";
import { Settings } from "./wasm/native.js";

const DEFAULT_DEPTH = 256;

/** What one message may cost its reader. Writers keep to them too. */
export interface Limits {
  /** In bytes: 64 MiB by default. */
  maxMessageSize?: number;
  /** In levels of nesting: 256 by default, and at most 512. */
  maxDepth?: number;
  /** How many elements a message may hold beyond those that its bytes pay for: 2^20 by default. */
  maxExpansion?: number;
}

/** The settings of every end. Ends with equal options understand each other. */
export interface Options {
  /** True by default. Readers need no setting. */
  compressed?: boolean;
  /** The version to write, for older readers. Version 1 is uncompressed. */
  version?: 1 | 2 | 3;
  /** Adds 8 bytes to a message, by which damage is noticed. Both ends must agree. */
  checked?: boolean;
  /** What to start from. The reader needs it too. */
  dictionary?: Dictionary;
  /** Further dictionaries to read with. */
  receiveDictionaries?: readonly Dictionary[];
  /** Starts afresh every so many messages: by default 256 if checked, and else never. */
  restartInterval?: number;
  /** False spells out every string, so that sizes do not reveal secrets. */
  stringMemory?: boolean;
  limits?: Limits;
}

export interface ReadOptions extends Options {
  /** Gets each error, which is then not thrown. Reading carries on where it can, and after damage where there are checks. */
  onError?: (error: GelasiaError) => void;
}

/** Limits for messages from strangers: up to `size` bytes, which stand for no more than that suggests. */
export function untrusted(size: number): Limits {
  return { maxMessageSize: size, maxDepth: 64, maxExpansion: size };
}

/** @internal Also for `values.map(encode)`, which passes an index. */
export function optionsIn<T extends Options>(argument: T | undefined): Partial<T> {
  return typeof argument === "object" && argument !== null ? argument : {};
}

/** @internal */
export function maxDepthOf(options: Options): number {
  return options.limits?.maxDepth ?? DEFAULT_DEPTH;
}

/** @internal Lends the module's form of `options` to a call into it. */
export function withSettings<T>(options: ReadOptions, call: (settings: Settings) => T): T {
  const { compressed = true, version, checked = false, dictionary, receiveDictionaries = [], ...more } = options;
  const { restartInterval, stringMemory = true, limits, onError: _, ...unknown } = more;
  refuseUnknown(unknown);
  if (!compressed && (version ?? 1) !== 1) throw new GelasiaError("InvalidParameter", "only version 1 is uncompressed");
  const settings = new Settings(
    compressed ? version && count("version", version) : 1,
    checked,
    restartInterval && count("restartInterval", restartInterval),
    stringMemory,
  );
  try {
    if (limits) {
      const { maxMessageSize = 2 ** 26, maxDepth = DEFAULT_DEPTH, maxExpansion = 2 ** 20, ...unknown } = limits;
      refuseUnknown(unknown);
      settings.limit(
        count("maxMessageSize", maxMessageSize),
        count("maxDepth", maxDepth),
        count("maxExpansion", maxExpansion),
      );
    }
    if (dictionary) settings.start_from(checkedDictionary(dictionary).native);
    for (const one of receiveDictionaries) settings.also_receive(checkedDictionary(one).native);
    attempt(() => settings.check());
    return call(settings);
  } finally {
    settings.free();
  }
}

function refuseUnknown(unknown: object): void {
  for (const name in unknown) throw new TypeError(`there is no option ${JSON.stringify(name)}`);
}

function checkedDictionary(dictionary: Dictionary): Dictionary {
  if (dictionary instanceof Dictionary) return dictionary;
  throw new TypeError("expected a Dictionary: load its bytes with new Dictionary(bytes)");
}

/** The module counts in 32 bits, so more means no limit. */
function count(name: string, number: number): number {
  if (number >= 0 && Math.floor(number) === number) return Math.min(number, 2 ** 32 - 1);
  throw new RangeError(`${name} must be a whole number from 0 up`);
}
