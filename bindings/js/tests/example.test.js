// With SCREENSHOT=PATH, it also takes the picture for the manual.

import assert from "node:assert/strict";
import { execFileSync, spawn } from "node:child_process";
import { once } from "node:events";
import { test } from "node:test";
import { openPage } from "./chromium.js";

test("the page draws the flock, and recovers when the server restarts", async (context) => {
  const built = execFileSync("cargo", ["build", "--quiet", "--locked", "--package=swarm", "--message-format=json"], {
    maxBuffer: 1 << 26,
  });
  const { executable } = String(built)
    .trim()
    .split("\n")
    .map(JSON.parse)
    .find((event) => event.executable);
  async function serve(port) {
    const server = spawn(executable, [port], { stdio: ["ignore", "pipe", "inherit"] });
    context.after(() => server.kill());
    const { value: greeting } = await server.stdout[Symbol.asyncIterator]().next();
    return { server, address: new URL(String(greeting).match(/http\S+/)[0]) };
  }
  const [{ server, address }, { page, errors }] = [await serve("0"), await openPage(context)];
  const jsonReaches = (megabytes) =>
    page.waitForFunction(
      (least) => document.getElementById("json").textContent.match(/(.*) MB/)?.[1] >= least,
      megabytes,
    );

  await page.goto(address.href);
  await jsonReaches(process.env.SCREENSHOT ? 6 : 1);
  if (process.env.SCREENSHOT) await page.screenshot({ path: process.env.SCREENSHOT });
  assert.ok(Number.parseFloat(await page.textContent("#share")) < 15);
  const painted = await page.$eval(
    "canvas",
    (canvas) =>
      canvas
        .getContext("2d")
        .getImageData(0, 0, 1600, 900)
        .data.filter((level) => level > 200).length,
  );
  assert.ok(painted > 10_000, `${painted}`);

  server.kill();
  await once(server, "exit");
  await page.getByText("Reconnecting").waitFor();
  const before = Number.parseFloat(await page.textContent("#json"));
  await serve(address.port);
  await page.getByText("300 birds").waitFor();
  await jsonReaches(before + 0.2);
  assert.deepEqual(errors, []);
});
