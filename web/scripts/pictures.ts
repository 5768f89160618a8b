// Makes the pictures in docs/ from what `l3` writes: a tree through pdflatex, and a graph and the playground through Chromium.

import { execFileSync } from "node:child_process";
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";

import { chromium } from "@playwright/test";

import { serve } from "./server.ts";
import { TOP, chromiumPath, l3, pdflatex } from "./tools.ts";

const folder = mkdtempSync(join(tmpdir(), "l3-pictures-"));
const tree = l3("derive", "-e", "(fn x : int => x + 1) 41", "--format", "latex");
execFileSync("pdftoppm", ["-png", "-gray", "-r", "220", "-singlefile", pdflatex(folder, tree).pdf, "docs/tree"], {
  cwd: TOP,
});
rmSync(folder, { recursive: true });

const browser = await chromium.launch({ executablePath: chromiumPath() });
const page = await browser.newPage({ viewport: { width: 1600, height: 900 } });
await page.setContent(l3("explore", "-e", "store {l = 0} l := !l + 2 || l := !l + 5", "--format", "html"));
await page
  .locator("svg")
  .first()
  .screenshot({ path: join(TOP, "docs/graph.png") });

const { server, address } = await serve(0, "/");
await page.setViewportSize({ width: 1100, height: 600 });
await page.goto(address);
await page.getByRole("tab", { name: "Steps" }).click();
await page.frameLocator("iframe").getByText("LETREC").first().waitFor();
await page.getByText(": int", { exact: true }).waitFor();
await page.screenshot({ path: join(TOP, "docs/playground.png") });
await browser.close();
server.close();
