// The programs that the tests and the pictures are made with. One that is missing is an error.

import { execFileSync, spawnSync } from "node:child_process";
import { mkdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";

/** The top of the repository. */
export const TOP = fileURLToPath(new URL("../..", import.meta.url));
export const SITE = join(TOP, "dist/playground");

export function chromiumPath(): string {
  return process.env.CHROMIUM ?? execFileSync("sh", ["-c", "command -v chromium"], { encoding: "utf8" }).trim();
}

/** What `l3` writes. A rejected program or a failed run is drawn too, so only nothing at all is an error. */
export function l3(...words: string[]): string {
  const executable = process.env.L3 ?? join(TOP, "target/debug/l3");
  const { stdout, stderr, error } = spawnSync(executable, words, { cwd: TOP, encoding: "utf8", maxBuffer: Infinity });
  if (error ?? !stdout) throw error ?? new Error(stderr);
  return stdout;
}

/** Compiles `main.tex` in the folder. Gives the PDF's path, and what pdflatex said. */
export function pdflatex(folder: string, document: string): { pdf: string; log: string } {
  mkdirSync(folder, { recursive: true });
  writeFileSync(join(folder, "main.tex"), document);
  const words = ["-interaction=nonstopmode", "-halt-on-error", "main.tex"];
  const { status, stdout, error } = spawnSync("pdflatex", words, { cwd: folder, encoding: "utf8" });
  if (status !== 0) throw error ?? new Error(stdout);
  return { pdf: join(folder, "main.pdf"), log: stdout };
}
