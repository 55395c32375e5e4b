import assert from "node:assert/strict";
import { test } from "node:test";
import {
  Decoder,
  DecoderStream,
  Dictionary,
  decode,
  Encoder,
  EncoderStream,
  encode,
  GelasiaError,
  learn,
  untrusted,
} from "gelasia";

const values = Array.from({ length: 200 }, (_, id) => ({ id, path: `/orders/${id}`, ms: id / 4 }));

function frames(options) {
  const encoder = new Encoder(options);
  return values.map((value) => encoder.encode(value));
}

function damaged() {
  const sent = frames({ checked: true, restartInterval: 10 });
  sent[15][sent[15].length - 1] ^= 1;
  return Buffer.concat(sent);
}

test("chunks of any size", () => {
  for (const options of [{}, { compressed: false }, { checked: true }, { stringMemory: false }]) {
    const decoder = new Decoder(options);
    assert.deepEqual(
      [...Buffer.concat(frames(options))].flatMap((byte) => decoder.feed(Uint8Array.of(byte).buffer)),
      values,
    );
    assert.deepEqual(decoder.finish(), []);
  }
});

test("a stream that is cut off", () => {
  const [[first, second], decoder] = [frames(), new Decoder()];
  assert.deepEqual(decoder.feed(Buffer.concat([first, second.subarray(0, -1)])), [values[0]]);
  assert.throws(() => decoder.finish(), { kind: "Truncated", offset: first.length, messageNumber: 2 });
});

test("damage is thrown with the messages before it, or handed over", () => {
  const [decoder, errors] = [new Decoder({ checked: true }), []];
  assert.throws(() => decoder.feed(damaged()), { kind: "Damaged", messages: values.slice(0, 15) });
  assert.throws(() => decoder.feed(Uint8Array.of(1)), /after an error/);
  const recovering = new Decoder({ checked: true, onError: (error) => errors.push(error.kind) });
  assert.deepEqual([recovering.feed(damaged()), errors[0]], [values.toSpliced(15, 5), "Damaged"]);
});

test("transform streams", async () => {
  const read = [];
  const collect = (stream) => stream.pipeTo(new WritableStream({ write: (value) => read.push(value) }));
  await collect(
    ReadableStream.from([null, ...values])
      .pipeThrough(new EncoderStream())
      .pipeThrough(new DecoderStream()),
  );
  assert.deepEqual(read.splice(0), [null, ...values]);
  for (const [bytes, count, kind] of [
    [damaged(), 15, "Damaged"],
    [Buffer.concat(frames({ checked: true })).subarray(0, -1), 199, "Truncated"],
  ]) {
    await assert.rejects(collect(new Blob([bytes]).stream().pipeThrough(new DecoderStream({ checked: true }))), {
      kind,
    });
    assert.deepEqual(read.splice(0), values.slice(0, count));
  }
  assert.ok(new DecoderStream() instanceof TransformStream);
});

test("limits, dictionaries and mistakes", () => {
  assert.throws(() => decode(encode(new Array(100_000).fill(null)), { limits: untrusted(100) }), { kind: "Expansion" });
  const dictionary = learn(values);
  const message = encode(values[7], { dictionary });
  assert.ok(message.length < encode(values[7]).length / 2);
  assert.deepEqual(decode(message, { receiveDictionaries: [new Dictionary(dictionary.toBytes())] }), values[7]);
  assert.throws(() => decode(message), { missingDictionary: dictionary.id });
  assert.throws(() => new Dictionary(dictionary.toBytes().subarray(1)), GelasiaError);
  assert.throws(() => new Encoder({ chekced: true }), /chekced/);
  assert.throws(() => new Decoder().feed(new Blob([])), /binaryType/);
  assert.deepEqual(values.map(encode).map(decode), values);
});

test("bad bytes throw an ordinary error", () => {
  const stream = Buffer.concat(frames().slice(0, 20));
  let refused = 0;
  for (let bit = 0; bit < 8 * stream.length; bit++) {
    const [bad, decoder] = [Buffer.from(stream), new Decoder()];
    bad[bit >> 3] ^= 1 << (bit & 7);
    try {
      decoder.feed(bad);
      decoder.finish();
    } catch (error) {
      assert.ok(error instanceof GelasiaError, error);
      refused++;
    }
  }
  assert.ok(refused > 100);
});
