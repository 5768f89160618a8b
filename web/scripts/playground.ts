// Usage: playground.ts L3_WASM. Writes the static site to dist/playground/, and fails if it is too large.

import { copyFileSync, mkdirSync, readFileSync, readdirSync, rmSync, writeFileSync } from "node:fs";
import { basename, join } from "node:path";
import { gzipSync } from "node:zlib";

import { buildSync } from "esbuild";

import { SITE, TOP } from "./tools.ts";

const MOST_GZIPPED_BYTES = 2_000_000;
const SOURCES = join(TOP, "web/playground");

function filesIn(folder: string, pattern: RegExp): [string, string][] {
  const names = readdirSync(join(TOP, folder)).filter((name) => pattern.test(name));
  return names.sort().map((name) => [name, readFileSync(join(TOP, folder, name), "utf8")]);
}

/** frame.html, with each of its comments replaced by what follows that comment in the page's own file. */
function page(name: string): string {
  const parts = readFileSync(join(SOURCES, name), "utf8").split(/(<!-- \w+ -->)/);
  const part = (mark: string) => parts.find((_, index) => parts[index - 1] === mark) ?? "";
  return readFileSync(join(SOURCES, "frame.html"), "utf8").replace(/<!-- \w+ -->/g, part);
}

const sheets = ["sheets", "examples"].flatMap((folder) => filesIn(folder, /\.sheet$/));
rmSync(SITE, { recursive: true, force: true });
mkdirSync(SITE, { recursive: true });
buildSync({
  entryPoints: ["programs.ts", "sheets.ts", "worker.ts", "playground.css"].map((name) => join(SOURCES, name)),
  outdir: SITE,
  bundle: true,
  minify: true,
  target: ["chrome111", "firefox121", "safari16.4"],
  define: {
    EXAMPLES: JSON.stringify(Object.fromEntries(filesIn("examples", /\.(l3|in|outcomes)$/))),
    SHEETS: JSON.stringify(Object.fromEntries(sheets.map(([name, text]) => [basename(name, ".sheet"), text]))),
  },
});
writeFileSync(join(SITE, "index.html"), page("programs.html"));
writeFileSync(join(SITE, "sheets.html"), page("sheets.html"));
copyFileSync(process.argv[2] ?? "", join(SITE, "l3.wasm"));

const size = readdirSync(SITE).reduce((sum, name) => sum + gzipSync(readFileSync(join(SITE, name))).length, 0);
console.log(`dist/playground/ is ${(size / 1e6).toFixed(2)} MB gzipped`);
if (size > MOST_GZIPPED_BYTES) throw new Error("the playground has grown too large");
