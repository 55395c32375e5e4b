import assert from "node:assert/strict";
import { test } from "node:test";
import { runInNewContext } from "node:vm";
import { Decoder, decode, Encoder, encode } from "gelasia";

const again = (value, options) => decode(encode(value, options), options);
const nested = (depth) => Array.from({ length: depth }).reduce((inner) => [inner], 0);

test("values come back in every version", () => {
  const edges = [27, 31, 32, 52].flatMap((bits) => [-1, 0, 1].flatMap((step) => [2 ** bits + step, step - 2 ** bits]));
  const wide = [53n, 63n, 64n, 126n].flatMap((bits) => [2n ** bits, -(2n ** bits), 2n ** bits + 1n, -1n - 2n ** bits]);
  const texts = ["", "short", "ż", "\ufeffmark", "\ufffd", "🐢".repeat(99), "a".repeat(100_000)];
  const many = Object.fromEntries(Array.from({ length: 9000 }, (_, n) => [`field_of_${n}_in_a_row`, n]));
  const others = [null, true, false, -0, 0.1, 2 ** 53, 1e300, Number.NaN, Uint8Array.of(1), new Map([[[1], {}]])];
  for (const version of [1, 2, 3]) {
    for (const value of [...texts, [edges, wide, texts, many, many, others, { ["k".repeat(99)]: [] }]]) {
      assert.deepEqual(again(value, { version }), value);
    }
  }
});

test("other types are written plainly", () => {
  class Point {
    x = 1;
  }
  for (const [value, plain] of [
    [5n, 5],
    [
      [undefined, { absent: undefined }],
      [null, {}],
    ],
    [new Date(0), "1970-01-01T00:00:00.000Z"],
    [
      [Buffer.from("ab"), new ArrayBuffer(1)],
      [Uint8Array.of(97, 98), Uint8Array.of(0)],
    ],
    [
      [Int16Array.of(-1), BigUint64Array.of(2n ** 60n), new Set([1])],
      [[-1], [2n ** 60n], [1]],
    ],
    [new Map([["a", new Point()]]), { a: { x: 1 } }],
    [{ toJSON: () => ({ inner: decode(encode([7])) }) }, { inner: [7] }],
    [runInNewContext("[new Map([[1, new Uint8Array(1)]]), {}]"), [new Map([[1, Uint8Array.of(0)]]), {}]],
  ]) {
    assert.deepEqual(again(value), plain);
  }
});

test("__proto__ is a key like any other", () => {
  const value = JSON.parse('{"__proto__": {"admin": true}, "constructor": 1, "toJSON": 2}');
  assert.deepEqual(again(value), value);
  assert.equal(again(value).admin, undefined);
});

test("a bad value is named, and the stream goes on", () => {
  const inner = {};
  inner.next = [inner];
  for (const [value, kind, path, message] of [
    [{ top: inner }, "InvalidValue", "top.next[0]", /circular/],
    [nested(100_000), "TooDeep", `${"[0]".repeat(16)}…`, /256 levels/],
    [{ "a b": ["\ud800"] }, "InvalidUtf8", '["a b"][0]', /lone surrogate/],
    [{ lines: [1, { price() {} }] }, "Unsupported", "lines[1].price", /function/],
    [[Promise.resolve()], "Unsupported", "[0]", /Promise/],
    [[2n ** 128n], "OutOfRange", "[0]", /128 bits/],
    [{ when: new Date("never") }, "InvalidValue", "when", /Date/],
  ]) {
    const encoder = new Encoder();
    const first = encoder.encode({ n: 1 });
    assert.throws(() => encoder.encode(value), { name: "GelasiaError", kind, path, message });
    assert.deepEqual(new Decoder().feed(Buffer.concat([first, encoder.encode({ n: 2 })])), [{ n: 1 }, { n: 2 }]);
  }
});

test("the deepest limit holds", () => {
  const limits = { maxDepth: 512 };
  assert.deepEqual(again(nested(512), { limits }), nested(512));
  assert.throws(() => decode(encode(nested(512), { limits })), /\(limits: maxDepth\)/);
  assert.throws(() => new Decoder({ limits: { maxDepth: 513 } }), /at most 512/);
});

test("a message that fails leaves no wrong names behind", () => {
  const message = encode({ neverSeenBefore: 1, deep: nested(9) });
  assert.throws(() => decode(message, { limits: { maxDepth: 4 } }), { kind: "TooDeep" });
  assert.deepEqual(Object.keys(decode(message)), ["neverSeenBefore", "deep"]);
});
