// Builds the package into dist/. It needs Rust with the wasm32-unknown-unknown target, and no other program.

import { spawnSync } from "node:child_process";
import { cpSync, existsSync, readdirSync, renameSync, rmSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";

const TARGET = "wasm32-unknown-unknown";

/** @param {string} words @returns {never} */
function fail(words) {
  console.error(`error: ${words}`);
  process.exit(1);
}

/** Gives what it prints, and leaves stdout to `npm pack`. @param {string[]} command */
function run(...command) {
  const { status, stdout } = spawnSync(command[0], command.slice(1), { stdio: ["ignore", "pipe", "inherit"] });
  if (status !== 0) fail(`${stdout ?? ""}\`${command.join(" ")}\` failed`);
  return stdout.toString().trim();
}

process.chdir(fileURLToPath(new URL("..", import.meta.url)));
if (spawnSync("cargo", ["--version"]).status !== 0) {
  fail("cargo is missing. This package is built from Rust 1.88 or later: see https://rustup.rs");
}
if (!existsSync(run(process.env.RUSTC ?? "rustc", "--print", "target-libdir", "--target", TARGET))) {
  fail(`Rust has no ${TARGET} target. Add it: rustup target add ${TARGET} (on conda-forge: rust-std-${TARGET})`);
}
if (!existsSync("node_modules/typescript")) fail("TypeScript is missing. Run this first: npm install");

const output = JSON.parse(run("cargo", "metadata", "--no-deps", "--format-version=1")).target_directory;

/** @param {string} folder @param {string[]} features */
function buildModule(folder, ...features) {
  run("cargo", "build", "--locked", "--package=gelasia-js", "--profile=wasm", `--target=${TARGET}`, ...features);
  run(
    "cargo",
    "run",
    "--quiet",
    "--locked",
    "--package=bindgen",
    "--",
    join(output, TARGET, "wasm/native.wasm"),
    folder,
  );
}

for (const folder of ["dist", "src/wasm"]) rmSync(folder, { recursive: true, force: true });
buildModule("src/wasm");
run(process.execPath, "node_modules/typescript/bin/tsc");
cpSync("src/wasm", "dist/wasm", { recursive: true });

// "gelasia/read" is the same code around a module that cannot write.
buildModule("dist/read/wasm", "--no-default-features");
for (const name of readdirSync("dist")) {
  if (name.includes(".") && !/^(api|encoder|recorder|write)\./.test(name)) cpSync(`dist/${name}`, `dist/read/${name}`);
}
for (const ending of ["js", "d.ts"]) renameSync(`dist/read/api-read.${ending}`, `dist/read/api.${ending}`);
for (const license of ["LICENSE-APACHE", "LICENSE-MIT"]) cpSync(join("../..", license), license);
