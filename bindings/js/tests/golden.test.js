import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { readdirSync, readFileSync } from "node:fs";
import { test } from "node:test";
import { fileURLToPath } from "node:url";
import * as whole from "gelasia";
import * as reading from "gelasia/read";

const golden = fileURLToPath(new URL("../../../tests/golden/", import.meta.url));

/** The value that `bindings/peer` has spelled. */
function unspell([type, content]) {
  if (type === "integer") return Number.isSafeInteger(Number(content)) ? Number(content) : BigInt(content);
  if (type === "float") return Buffer.from(content, "hex").readDoubleBE();
  if (type === "text") return Buffer.from(content, "hex").toString();
  if (type === "bytes") return new Uint8Array(Buffer.from(content, "hex"));
  if (type === "list") return content.map(unspell);
  if (type === "plain") return content;
  const entries = content.map((entry) => entry.map(unspell));
  return entries.every(([key]) => typeof key === "string") ? Object.fromEntries(entries) : new Map(entries);
}

for (const name of readdirSync(golden).filter((name) => name.startsWith("described-"))) {
  test(name, () => {
    const spelled = execFileSync("cargo", ["run", "-q", "--package=peer", "spell", golden + name], {
      maxBuffer: 1 << 30,
    });
    const expected = String(spelled)
      .trim()
      .split("\n")
      .map((line) => unspell(JSON.parse(line)));
    for (const { Decoder, Dictionary } of [whole, reading]) {
      const dictionary = new Dictionary(readFileSync(`${golden}dictionary-v2.bin`));
      const decoder = new Decoder({ checked: name.includes("checked"), dictionary });
      assert.deepEqual([...decoder.feed(readFileSync(golden + name)), ...decoder.finish()], expected);
    }
  });
}
