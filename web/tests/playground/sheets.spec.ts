import { expect } from "@playwright/test";

import { drawing, editor, openPane, share, test, visit, write } from "./support.ts";

test.beforeEach(({ page }) => visit(page, "sheets.html"));

test("a term runs by the sheet", async ({ page }) => {
  for (const [pane, text] of Object.entries({ Steps: "ATR1", Typing: "TATR", Outcomes: "l ↦ 3", Typeset: "TWHILE" })) {
    await openPane(page, pane);
    await expect(drawing(page).locator("main")).toContainText(text);
  }
  await page.locator("#examples").selectOption("l3");
  await openPane(page, "Evaluation");
  await expect(drawing(page).locator("main")).toContainText("⇓");
});

test("a sheet's error is marked, and its theorems are tested", async ({ page }) => {
  await write(page, "sheet Mine extends l1\n\nremove OP22", "Sheet");
  await expect(page.locator("#editor .cm-lintRange-error")).toHaveText("OP22");
  await page.keyboard.press("Backspace");
  await expect(page.locator("#summary")).toHaveText("The sheet has no errors.");
  await openPane(page, "Theorems");
  await expect(page.locator("#text")).toContainText("Progress fails, for");
});

test("a derivation is checked line by line, as it is typed", async ({ page }) => {
  await openPane(page, "Your derivation");
  await expect(page.locator("#answer .cm-lintRange-warning")).toContainText("l : int ref ⊢ !l : int");
  await write(page, "⊢ 1 + 2 : int   by T+\n  ⊢ 1 : int   by TINT\n  ⊢ 2 : int   by TBOOL", "Derivation");
  await expect(page.locator("#answer .cm-lintRange-error")).toHaveText("⊢ 2 : int");
  await expect(page.locator("#messages")).toContainText("TINT would fit");
  for (let count = 0; count < 4; count++) await page.keyboard.press("Backspace");
  await page.keyboard.type("INT");
  await expect(page.locator("#text")).toHaveText("correct and complete: 3 lines");
  await page.goto(await share(page));
  await expect(page.locator("#visiting")).toBeVisible();
  await expect(editor(page, "Derivation")).toContainText("⊢ 2 : int by TINT");
});
