import { existsSync } from "node:fs";
import { delimiter, join } from "node:path";
import { chromium } from "playwright-core";

/** A page in the Chromium that CHROMIUM names, or in the one on the PATH. Its uncaught errors go into `errors`. */
export async function openPage(context) {
  const onPath = process.env.PATH.split(delimiter).map((folder) => join(folder, "chromium"));
  const executablePath = process.env.CHROMIUM ?? onPath.find(existsSync);
  if (!executablePath) throw new Error("Chromium is missing: put it on the PATH, or its path in CHROMIUM");
  const browser = await chromium.launch({ executablePath, args: ["--disable-gpu", "--disable-quic"] });
  context.after(() => browser.close());
  const [page, errors] = [await browser.newPage({ viewport: { width: 1100, height: 700 } }), []];
  page.setDefaultTimeout(120_000);
  page.on("pageerror", (error) => errors.push(error));
  return { page, errors };
}
