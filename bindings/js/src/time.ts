import { classOf } from "./memory.js";

/** A `Date`, or nanoseconds since 1970. A number is refused, since it could be in any unit. */
export type Time = Date | bigint;

/** @internal */
export const EARLIEST = -(2n ** 63n);
/** @internal */
export const LATEST = 2n ** 63n - 1n;

/** @internal */
export function nanosOf(time: Time): bigint {
  if (typeof time === "bigint") return time;
  if (classOf(time) === "Date" && !Number.isNaN(time.getTime())) return BigInt(time.getTime()) * 1_000_000n;
  throw new TypeError("a time is a valid Date, or a BigInt of nanoseconds since 1970");
}

/** @internal Rounds down. */
export function dateOf(nanos: bigint): Date {
  return new Date(Number((nanos < 0n ? nanos - 999_999n : nanos) / 1_000_000n));
}
