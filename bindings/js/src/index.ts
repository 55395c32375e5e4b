// The entry for browsers and bundlers.

import { attach } from "./memory.js";
import load from "./wasm/native.js";

export * from "./api.js";

attach((await load({ module_or_path: new URL("./wasm/native_bg.wasm", import.meta.url) })).memory);
