// Uses the packed package as a stranger would, outside the checkout.

import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { after, test } from "node:test";
import { fileURLToPath } from "node:url";
import * as vite from "vite";
import { openPage } from "./chromium.js";

const source = fileURLToPath(new URL("..", import.meta.url));
const root = mkdtempSync(join(tmpdir(), "gelasia-"));
after(() => rmSync(root, { recursive: true }));
const run = (command, ...words) => execFileSync(command, words, { cwd: root, encoding: "utf8" }).trim();
const put = (name, text) => writeFileSync(join(root, name), text);

put("package.json", '{ "type": "module" }');
run("npm", "install", "--offline", "--no-audit", `./${run("npm", "pack", "--silent", "--ignore-scripts", source)}`);

test("the blocks of the manual run in Node", () => {
  for (const page of ["README.md", "docs/javascript.md"]) {
    const blocks = [...readFileSync(join(source, "../..", page), "utf8").matchAll(/^```js\n(.*?)^```/gms)];
    assert.ok(blocks.length > 0);
    put("manual.js", blocks.map((block) => block[1]).join("\n"));
    run(process.execPath, "manual.js");
  }
});

test("its types hold", () => {
  put(
    "typed.ts",
    `
    import { encode, Recording } from "gelasia";
    import { Decoder } from "gelasia/read";
    export const ids: number[] = new Decoder<{ id: number }>().feed(encode({ id: 1 })).map(({ id }) => id);
    export const texts: string[] = [...new Recording<string>(new ArrayBuffer(0)).between(new Date())];
    // @ts-expect-error
    encode(1, { checked: "yes" });`,
  );
  run(
    process.execPath,
    join(source, "node_modules/typescript/bin/tsc"),
    "--strict",
    "--noEmit",
    "--module",
    "nodenext",
    "typed.ts",
  );
});

test("it works under Vite, and in a page with no bundler", async (context) => {
  const { page, errors } = await openPage(context);
  const script = (from) => `<script type="module">
    import { DecoderStream, encode } from "${from}";
    const messages = new Blob([encode({ word: "żółw" })]).stream().pipeThrough(new DecoderStream());
    document.body.textContent = (await messages.getReader().read()).value.word;
    </script>`;
  put("index.html", `<meta charset="utf-8"><body>${script("gelasia")}`);
  put("plain.html", `<meta charset="utf-8"><body>${script("./node_modules/gelasia/dist/index.js")}`);
  const [config, address] = [
    { root, logLevel: "error" },
    { host: "127.0.0.1", port: 0 },
  ];
  await vite.build(config);
  for (const [name, start] of [
    ["index.html", async () => (await vite.createServer({ ...config, server: address })).listen()],
    ["index.html", () => vite.preview({ ...config, preview: address })],
    // A preview serves its folder as it is.
    ["plain.html", () => vite.preview({ ...config, preview: address, build: { outDir: "." } })],
  ]) {
    const server = await start();
    context.after(() => server.close());
    await page.goto(server.resolvedUrls.local[0] + name);
    await page.getByText("żółw", { exact: true }).waitFor();
    assert.deepEqual(errors, []);
  }
});
