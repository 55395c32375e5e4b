// Runs the harness as built for wasm32. A panic is a trap, which fails the process.
import { readFileSync, writeSync } from "node:fs";

const write = (descriptor, start, len) =>
    writeSync(descriptor, new Uint8Array(instance.exports.memory.buffer, start >>> 0, len));
const { instance } = await WebAssembly.instantiate(readFileSync(process.argv[2]), { host: { write } });
process.exitCode = instance.exports.main(0, 0);
