// Writes the scripts that the renderer embeds, or with `--check`, fails if one of them is stale.

import { readFileSync, writeFileSync } from "node:fs";
import { basename } from "node:path";

import { buildSync } from "esbuild";

const { outputFiles } = buildSync({
  entryPoints: ["pages/trace.ts", "pages/tree.ts", "pages/graph.ts"],
  outdir: "../src/render/page",
  banner: { js: "// Generated from web/pages by `make web`. Do not edit." },
  bundle: true,
  minify: true,
  lineLimit: 160,
  target: "es2022",
  write: false,
});

for (const { path, text } of outputFiles) {
  if (!process.argv.includes("--check")) {
    writeFileSync(path, text);
  } else if (readFileSync(path, "utf8") !== text) {
    console.error(`error: src/render/page/${basename(path)} is stale: run \`make web\``);
    process.exitCode = 1;
  }
}
