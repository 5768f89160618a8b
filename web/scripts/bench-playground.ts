// Times the playground in Chromium: from opening it to its first result, and its VM against the same VM in `l3`.

import { execFileSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { join } from "node:path";

import { type Browser, type Page, chromium } from "@playwright/test";

import { serve } from "./server.ts";
import { TOP, chromiumPath } from "./tools.ts";

const RUNS = 5;
const [MOST_SECONDS_TO_OPEN, MOST_SLOWDOWN] = [2, 3];
/** Kernels, each with an input that takes the VM most of a second. */
const INPUTS = { fib: 36, collatz: 200000, closures: 100000, sieve: 10, trees: 18, sort: 20, strings: 500000 };

async function seconds(work: () => unknown): Promise<number> {
  const start = performance.now();
  await work();
  return (performance.now() - start) / 1000;
}

const finished = (page: Page) =>
  page.waitForFunction(() => document.getElementById("status")?.textContent.startsWith("Finished"));

/** A new context has an empty cache. */
async function open(browser: Browser, address: string): Promise<{ page: Page; time: number }> {
  const page = await browser.newPage();
  return { page, time: await seconds(() => page.goto(address).then(() => finished(page))) };
}

const { server, address } = await serve(0, "/");
const browser = await chromium.launch({ executablePath: chromiumPath() });
const openings = [];
for (let run = 0; run < RUNS; run++) {
  const { page, time } = await open(browser, address);
  openings.push(time);
  await page.close();
}
console.log(`Seconds from opening to the first result: ${openings.map((time) => time.toFixed(2)).join(", ")}\n`);
let isWithin = Math.max(...openings) < MOST_SECONDS_TO_OPEN;

console.log("| program | page s | `l3` s | ratio |\n|---|--:|--:|--:|");
const { page } = await open(browser, address);
for (const [name, size] of Object.entries(INPUTS)) {
  const [file, input] = [join(TOP, `benches/programs/${name}.l3`), String(size)];
  await page.getByRole("textbox", { name: "Program" }).fill(readFileSync(file, "utf8"));
  await page.locator("#input").fill(input);
  let [inPage, native, expected] = [Infinity, Infinity, ""];
  const runNatively = () => execFileSync(process.env.L3 ?? "l3", ["run", "--engine=vm", file], { input }).toString();
  for (let run = 0; run < RUNS; run++) {
    native = Math.min(native, await seconds(() => (expected = runNatively())));
    inPage = Math.min(inPage, await seconds(() => page.keyboard.press("Control+Enter").then(() => finished(page))));
    if ((await page.locator("#text").textContent()) !== expected) throw new Error(`${name} prints something else`);
  }
  console.log(`| ${name} | ${inPage.toFixed(2)} | ${native.toFixed(2)} | ${(inPage / native).toFixed(1)} |`);
  isWithin &&= inPage / native <= MOST_SLOWDOWN;
}
await browser.close();
server.close();
process.exitCode = isWithin ? 0 : 1;
