// The playground's `l3` as a command, so that the cases can be run on it. L3_WASM names the module.

import { existsSync, readFileSync, writeSync } from "node:fs";

import { runProcess } from "../playground/process.ts";

process.exitCode = runProcess(new WebAssembly.Module(readFileSync(process.env.L3_WASM ?? "")), {
  words: process.argv.slice(2),
  input: readFileSync(0),
  open: (name) => (existsSync(name) ? readFileSync(name) : undefined),
  write(stream, bytes) {
    for (let done = 0; done < bytes.length;) done += writeSync(stream === "output" ? 1 : 2, bytes, done);
    return true;
  },
});
