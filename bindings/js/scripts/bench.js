// Races the package against MessagePack and JSON behind a flushed deflate:  npm run bench -- FILE.jsonl[.gz] ...

import { deepStrictEqual } from "node:assert";
import { readFileSync } from "node:fs";
import { basename, resolve } from "node:path";
import * as zlib from "node:zlib";
import * as msgpack from "@msgpack/msgpack";
import { Decoder, Encoder } from "gelasia";

/** @typedef {{ encoder(): (value: unknown) => Uint8Array, decoder(): (frame: Uint8Array) => unknown }} Contender */

/**
 * Node's own zlib, flushed after each message. Its public streams wait for a thread each time, which is several times
 * slower, so this drives the same handle directly, as `zlib.inflateSync` does.
 * @param {any} stream
 * @returns {(input: Uint8Array) => Buffer} whose result lasts until its next call
 */
function flushed(stream) {
  let output = Buffer.allocUnsafe(1 << 16);
  return (input) => {
    for (let [taken, made] = [0, 0]; ; output = Buffer.concat([output], 2 * output.length)) {
      stream._handle.writeSync(
        zlib.constants.Z_SYNC_FLUSH,
        input,
        taken,
        input.length - taken,
        output,
        made,
        output.length - made,
      );
      [made, taken] = [output.length - stream._writeState[0], input.length - stream._writeState[1]];
      if (made < output.length) return output.subarray(0, made);
    }
  };
}

/** @param {(value: unknown) => Uint8Array} pack @param {(bytes: Buffer) => unknown} unpack @returns {Contender} */
function behindDeflate(pack, unpack) {
  return {
    encoder() {
      const deflate = flushed(zlib.createDeflateRaw());
      return (value) => new Uint8Array(deflate(pack(value)));
    },
    decoder() {
      const inflate = flushed(zlib.createInflateRaw());
      return (frame) => unpack(inflate(frame));
    },
  };
}

const [packer, unpacker] = [new msgpack.Encoder(), new msgpack.Decoder()];
/** @type {Record<string, Contender>} */
const contenders = {
  "msgpack + deflate": behindDeflate(
    (value) => packer.encodeSharedRef(value),
    (bytes) => unpacker.decode(bytes),
  ),
  "JSON + deflate": behindDeflate(
    (value) => Buffer.from(JSON.stringify(value)),
    (bytes) => JSON.parse(bytes.toString()),
  ),
  "JSON.parse alone": {
    encoder: () => (value) => Buffer.from(JSON.stringify(value)),
    decoder: () => (frame) => JSON.parse(frame.toString()),
  },
  gelasia: {
    encoder() {
      const encoder = new Encoder();
      return (value) => encoder.encode(value);
    },
    decoder() {
      const decoder = new Decoder();
      return (frame) => decoder.feed(frame)[0];
    },
  },
};

/** The best of 7, in milliseconds. @template T @param {T[]} items @param {() => (item: T) => unknown} start */
function time(items, start) {
  const once = () => {
    const [began, work] = [performance.now(), start()];
    for (const item of items) work(item);
    return performance.now() - began;
  };
  return Math.min(...Array.from({ length: 7 }, once));
}

/** @param {string} first @param {string} name @param {string[]} cells */
function print(first, name, cells) {
  console.log(first.padEnd(12) + name.padEnd(20) + cells.map((cell) => cell.padStart(12)).join(""));
}

const paths = process.argv.slice(2).map((path) => resolve(process.env.INIT_CWD ?? ".", path));
if (paths.length === 0) {
  console.error("usage: npm run bench -- FILE.jsonl[.gz] ...");
  process.exit(2);
}
const logRatios = Object.values(contenders).map(() => [0, 0, 0]);
print("", "", ["bytes", "encode ms", "decode ms"]);
for (const path of paths) {
  const text = String(path.endsWith(".gz") ? zlib.gunzipSync(readFileSync(path)) : readFileSync(path));
  // The peers cannot keep -0.
  const values = text
    .split("\n")
    .filter((line) => line.trim())
    .map((line) => JSON.parse(JSON.stringify(JSON.parse(line))));
  const rows = Object.entries(contenders).map(([name, { encoder, decoder }]) => {
    const frames = values.map(encoder());
    deepStrictEqual(frames.map(decoder()), values);
    const row = [frames.reduce((sum, frame) => sum + frame.length, 0), time(values, encoder), time(frames, decoder)];
    print(
      basename(path).split(".")[0],
      name,
      row.map((figure, column) => figure.toFixed(column && 1)),
    );
    return row;
  });
  for (const [index, row] of rows.entries()) {
    for (const [column, figure] of row.entries()) logRatios[index][column] += Math.log(figure / rows[0][column]);
  }
}
console.log("\nGeometric means, relative to the first");
for (const [index, name] of Object.keys(contenders).entries()) {
  print(
    "",
    name,
    logRatios[index].map((sum) => Math.exp(sum / paths.length).toFixed(2)),
  );
}
console.log();
for (const entry of ["gelasia", "gelasia/read"]) {
  const module = readFileSync(new URL("wasm/native_bg.wasm", import.meta.resolve(entry)));
  console.log(`${entry} has ${module.length} bytes of wasm, and ${zlib.gzipSync(module, { level: 9 }).length} gzipped`);
}
