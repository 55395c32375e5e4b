import assert from "node:assert/strict";
import { createHash } from "node:crypto";
import { test } from "node:test";
import { Recorder, Recording } from "gelasia";

const noise = (n) => new Uint8Array(createHash("shake256", { outputLength: 1000 }).update(`${n}`).digest());
const values = Array.from({ length: 4000 }, (_, n) => ({ [n % 10 ? "Fix" : "Note"]: { n, noise: noise(n) } }));
const recorder = new Recorder();
const pieces = values.flatMap((value, n) => {
  recorder.write(value, new Date(1000 * n));
  return n % 1000 === 999 ? [recorder.flush()] : [];
});
const file = Buffer.concat([...pieces, recorder.close()]);

test("numbers, times and topics", () => {
  const recording = new Recording(file);
  assert.deepEqual([recording.length, [...recording]], [4000, values]);
  for (const index of [0, 2500, -1, 4000, -4001]) assert.deepEqual(recording.at(index), values.at(index));
  for (const ends of [[5, 9], [-3], [9, 5]]) assert.deepEqual(recording.slice(...ends), values.slice(...ends));
  const minute = recording.between(new Date(60_000), 120_000_000_000n);
  assert.deepEqual([...minute], values.slice(60, 120));
  assert.deepEqual(
    [...minute.topic("Note")],
    values.slice(60, 120).filter((value) => value.Note),
  );
  const [entry] = minute.entries();
  assert.deepEqual(entry, { number: 60, time: new Date(60_000), nanos: 60_000_000_000n, value: values[60] });
  assert.throws(() => recording.between(60_000), TypeError);
  assert.throws(() => recorder.write(1), /closed/);
  assert.equal(new Recording(pieces[0]).length, 1000);
});

test("a source is read as needed, and its exceptions come through", () => {
  let [total, isGone] = [0, false];
  const read = (offset, length) => {
    if (isGone) throw new RangeError("the disk is gone");
    total += length;
    return file.subarray(offset, offset + length);
  };
  const recording = new Recording({ size: file.length, read });
  assert.deepEqual(recording.at(2000), values[2000]);
  assert.ok(total < file.length / 2);
  isGone = true;
  assert.throws(() => [...recording], /the disk is gone/);
});

test("damage is thrown or handed over", () => {
  const [bad, losses] = [Buffer.from(file), []];
  bad[bad.length >> 1] ^= 1;
  assert.throws(() => [...new Recording(bad)], { kind: "Damaged" });
  const read = [...new Recording(bad, { onError: (error) => losses.push(error.lostMessages) })];
  assert.deepEqual(read, values.toSpliced(losses[0].start, losses[0].stop - losses[0].start));
  assert.throws(() => new Recording(Buffer.from("These are my notes.".repeat(9))), { name: "GelasiaError" });
});
