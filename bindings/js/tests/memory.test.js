import assert from "node:assert/strict";
import { test } from "node:test";
import { setTimeout } from "node:timers/promises";
import { setFlagsFromString } from "node:v8";
import { runInNewContext } from "node:vm";
import { Decoder, Encoder } from "gelasia";
import { currentViews } from "../dist/memory.js";

setFlagsFromString("--expose-gc");
const collect = runInNewContext("gc");

function used() {
  collect();
  return currentViews().bytes.length + process.memoryUsage().heapUsed;
}

test("memory is flat over ten million messages", () => {
  const [encoder, decoder] = [new Encoder(), new Decoder()];
  let [early, count] = [0, 0];
  for (let n = 0; n < 1e7; n++) {
    count += decoder.feed(encoder.encode(n % 64 ? { n } : { [`key ${n}`]: `text ${n * n}` })).length;
    if (n === 2e6) early = used();
  }
  assert.equal(count, 1e7);
  assert.ok(used() - early < 3e6, `${early} grew to ${used()}`);
});

test("ends that are dropped are freed", async () => {
  const before = used();
  for (let round = 0; round < 100; round++) {
    for (let end = 0; end < 20; end++) new Decoder().feed(new Encoder().encode("text ".repeat(10_000)));
    collect();
    await setTimeout(1);
  }
  // Were none freed, their copies of the text alone would take 100 MB.
  assert.ok(used() - before < 50e6, `${before} grew to ${used()}`);
});
