import { expect } from "@playwright/test";

import { LOST_UPDATE, WIDTHS, expectNoOverlap } from "../support.ts";
import { drawing, editor, openPane, run, settled, test, visit, write } from "./support.ts";

test.beforeEach(({ page }) => visit(page));

test("each pane shows the first program", async ({ page }) => {
  await expect(page.locator("#text")).toHaveText("6");
  for (const [pane, text] of Object.entries({ Steps: "LETREC", Typing: "TAPP", Evaluation: "⇓ 6", Outcomes: "6" })) {
    await openPane(page, pane);
    await expect(drawing(page).locator("main")).toContainText(text);
  }
  for (const [pane, text] of Object.entries({ Core: "checked_multiply", Flat: "function main", Bytecode: "main" })) {
    await openPane(page, pane);
    await expect(page.locator("#text")).toContainText(text);
  }
});

test("a race has its outcomes and its graph", async ({ page }) => {
  await write(page, LOST_UPDATE);
  await openPane(page, "Outcomes");
  for (const value of [2, 5, 7]) await expect(drawing(page).locator("aside")).toContainText(`{l = ${value}}`);
  await expect(drawing(page).locator("main svg").first()).toBeVisible();
});

test("the input and the controls reach the program", async ({ page }) => {
  await page.locator("#input").fill("4294967296");
  await page.locator("#store").fill("l = 4294967296");
  await run(page, "(print 1; read ()) * (print 2; !l)");
  await expect(page.locator("#messages")).toContainText("prog.l3:1:1: error: integer overflow");
  await page.locator("#int").selectOption("big");
  await page.getByLabel("right to left").check();
  await expect(page.locator("#text")).toHaveText("2 1 18446744073709551616 {l = 4294967296}");
  await page.locator("#rules").selectOption("verona");
  await openPane(page, "Steps");
  await expect(drawing(page).locator("main")).toContainText("deref1");
});

test("the editor marks an error, and applies its fix", async ({ page }) => {
  await write(page, 'let smile = "😀" in let total = 1 in totl + 1');
  await expect(page.locator(".cm-lintRange-error")).toHaveText("totl");
  await page.locator(".cm-lintRange-error").hover();
  await page.locator(".cm-diagnosticAction").first().click();
  await expect(editor(page)).toContainText("in total + 1");
  await expect(page.locator("#summary")).toHaveText(": int");
});

test("the editor highlights, gives types, and formats", async ({ page }) => {
  await write(page, "let   f=fn x=>x+1 in(* a (* b *) c *)f 41");
  await expect(page.locator(".tok-keyword")).toHaveText(["let", "fn", "in"]);
  await expect(page.locator(".tok-comment")).toHaveText("(* a (* b *) c *)");
  await page.locator(".tok-number").last().hover();
  await expect(page.locator(".cm-tooltip .type")).toContainText("int");
  await page.getByRole("button", { name: "Format" }).click();
  await expect(editor(page)).toContainText("let f = fn x => x + 1 in");
});

test("every example runs, with its own input and flags", async ({ page }) => {
  const names = (await page.locator("#examples option").allTextContents()).slice(1);
  expect(names).toContain("peterson");
  for (const name of names) {
    await page.locator("#examples").selectOption(name);
    await expect(page.locator("#status"), name).toContainText("Finished");
  }
});

test("an endless loop leaves the page alive, and can be stopped", async ({ page }) => {
  await write(page, '(for i = 1 to 999 do print i); print "started"; while true do skip');
  await page.getByRole("button", { name: "Run" }).click();
  await expect(page.locator("#text")).toContainText("998 999 started");
  await write(page, "true");
  await expect(page.locator("#summary")).toHaveText(": bool");
  await page.getByRole("button", { name: "Stop" }).click();
  await expect(page.locator("#status")).toHaveText("Stopped");
  await run(page, "6 * 7");
  await expect(page.locator("#text")).toHaveText("42");
});

for (const [program, message] of [
  ["func f n = 1 + f n\nf 0", "error: stack overflow"],
  [`${"(".repeat(9000)}1${", 1)".repeat(9000)}`, "error: stack overflow"],
  ["while true do print 123456789", "error: cannot write the output"],
  ["let all = ref [] in while true do all := array(100000, 0) :: !all", "error: out of memory"],
  ["length (array(4294967297, 0))", "error: out of memory"],
] as const) {
  test(`${program.slice(0, 30)} ends with its message`, async ({ page }) => {
    await run(page, program);
    await expect(page.locator("#messages")).toContainText(message);
    await run(page, "6 * 7");
    await expect(page.locator("#text")).toHaveText("42");
  });
}

test("the keyboard leaves the editor, and moves among the tabs", async ({ page }) => {
  await editor(page).focus();
  await page.keyboard.press("Tab");
  await expect(page.getByRole("button", { name: "Format" })).toBeFocused();
  await page.getByRole("tab", { name: "Output" }).focus();
  await page.keyboard.press("ArrowLeft");
  await expect(page.getByRole("tab", { selected: true })).toHaveText("Bytecode");
  await settled(page);
});

for (const width of WIDTHS) {
  test(`nothing overlaps at ${width} pixels, and dark mode is dark`, async ({ page }) => {
    await page.setViewportSize({ width, height: 780 });
    await page.emulateMedia({ colorScheme: "dark" });
    for (const address of [".", "sheets.html"]) {
      await visit(page, address);
      await expectNoOverlap(page, "h1, nav a, button, select, input, textarea, .editor, #result, #summary, #status");
      expect(await page.evaluate(() => document.documentElement.scrollWidth)).toBe(width);
      await expect(page.locator("body")).toHaveCSS("background-color", "rgb(22, 24, 29)");
    }
  });
}
