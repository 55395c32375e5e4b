// The entry for Node. It awaits nothing, so `require` can load it too.

import { readFileSync } from "node:fs";
import { attach } from "./memory.js";
import { initSync } from "./wasm/native.js";

export * from "./api.js";

attach(initSync({ module: readFileSync(new URL("./wasm/native_bg.wasm", import.meta.url)) }).memory);
