// JavaScript's side of the tests across languages:  node peer.js write|check FOLDER

import { deepStrictEqual } from "node:assert";
import { readFileSync, writeFileSync } from "node:fs";
import { Decoder, Dictionary, decode, Encoder, encode, learn, Recorder, Recording } from "gelasia";

const samples = Array.from({ length: 300 }, (_, number) => ({
  number,
  integers: [2n ** 64n - 1n, -(2n ** 63n), 2n ** 128n - 1n, -(2n ** 127n), 1 - 2 ** 53, 2n ** 53n],
  floats: [Number.NaN, -0, Number.NEGATIVE_INFINITY, 0.1, 3],
  singles: Float32Array.of(0.1, -2.5),
  bytes: Uint8Array.of(0, 255, number),
  text: `\ufeffżółw 🐢 \0 ${number}`,
  absent: null,
  when: new Date(1_700_000_000_250),
  id: "00000000-0000-0000-0000-000000000007",
  price: "12.50",
  events: ["Started", { Moved: { x: -3 } }],
  by_number: new Map([[-1, "minus"]]),
  by_pair: new Map([[[1, "a"], true]]),
}));
const times = samples.map(({ number }) => 1_700_000_000_000_000_001n + BigInt(number) * 10n ** 9n);

const modes = (dictionary) =>
  Object.entries({
    plain: { compressed: false },
    "version-2": { version: 2 },
    compressed: {},
    checked: { checked: true },
    "from-dictionary": { dictionary },
  });

function write() {
  const dictionary = learn(samples);
  writeFileSync("dictionary", dictionary.toBytes());
  writeFileSync("alone", encode(samples[0]));
  for (const [name, options] of modes(dictionary)) {
    const encoder = new Encoder(options);
    writeFileSync(name, Buffer.concat(samples.map((sample) => encoder.encode(sample))));
  }
  const recorder = new Recorder();
  for (const sample of samples) recorder.write(sample, times[sample.number]);
  writeFileSync("recording", recorder.close());
}

function compare(values, expected) {
  deepStrictEqual(
    values.map((value) => ({ ...value, when: new Date(value.when) })),
    expected.map((sample) => ({ ...sample, singles: [...sample.singles] })),
  );
}

function check() {
  compare([decode(readFileSync("alone"))], samples.slice(0, 1));
  for (const [name, options] of modes(new Dictionary(readFileSync("dictionary")))) {
    compare(new Decoder(options).feed(readFileSync(name)), samples);
  }
  const recording = new Recording(readFileSync("recording"));
  compare([...recording], samples);
  deepStrictEqual(
    Array.from(recording.entries(), (entry) => entry.nanos),
    times,
  );
}

process.chdir(process.argv[3]);
({ write, check })[process.argv[2]]();
