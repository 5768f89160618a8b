// What every page must do.

import { expect, test } from "@playwright/test";

import { FACTORIAL, HOSTILE, WIDTHS, expectInView, expectNoOverlap, open } from "./support.ts";

const PAGES = [
  { command: ["step", "examples/factorial.l3", "--max-steps", "30"], parts: "main p" },
  { command: ["derive", "examples/mergesort.l3"], parts: ".judgement, .rule" },
  { command: ["derive", "--eval", "-e", FACTORIAL], parts: ".judgement, .rule" },
  { command: ["derive", "--sheet", "l1", "-e", "l : int ref ⊢ l := !l + true : ?"], parts: ".judgement, .rule" },
  { command: ["explore", "examples/peterson.l3", "--witness"], parts: "svg rect" },
  { command: ["explore", "--sheet", "verona", "--store", "l=0", "-e", "l := 1 || l := !l + 2"], parts: "svg rect" },
];

for (const { command, parts } of PAGES) {
  for (const width of WIDTHS) {
    test(`nothing overlaps at ${width} pixels: ${command.join(" ")}`, async ({ page }) => {
      await open(page, width, ...command);
      await expectNoOverlap(page, "h1, nav button, nav output, main, aside");
      await expectNoOverlap(page, "aside :is(h2, li, pre, p):not(.equations li), .equations");
      await expectNoOverlap(page, parts);
      for (const element of await page.locator("h1, nav button, main, aside").all()) await expectInView(element);
    });
  }
}

for (const command of ["step", "derive", "explore"]) {
  test(`the page of ${command} keeps a program as text, and has a dark mode`, async ({ page }) => {
    await open(page, 1280, command, "-e", HOSTILE);
    await expect(page.locator("#source")).toHaveText(HOSTILE);
    await expect(page.locator("img")).toHaveCount(0);
    await expect(page.locator("body")).toHaveCSS("background-color", "rgb(255, 255, 255)");
    await page.emulateMedia({ colorScheme: "dark" });
    await expect(page.locator("body")).toHaveCSS("background-color", "rgb(22, 24, 29)");
    await expect(page.locator("body")).toHaveCSS("color", "rgb(227, 230, 236)");
  });
}

test("a trace follows the keys, and marks the source", async ({ page }) => {
  await open(page, 390, "step", "-e", FACTORIAL);
  for (let step = 0; step < 3; step++) await page.keyboard.press("ArrowRight");
  await expect(page.locator("#count")).toHaveText("step 3 of 23");
  await expect(page.locator("#source mark")).toHaveText("n = 0");
  await page.keyboard.press("End");
  await expectInView(page.getByText("a value, after 23 steps"));
});
