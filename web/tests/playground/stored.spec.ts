import { deflateSync } from "node:zlib";

import { expect } from "@playwright/test";

import { HOSTILE } from "../support.ts";
import { drawing, editor, openPane, run, settled, share, test, visit, write } from "./support.ts";

// Users have these. Never change them: add a sample for each new version.
const FROZEN_LINK =
  "#v1.eJxVjD0OwjAMha8SPDWoXaqqKCBu0sUVIVgKSeQ6XRB3x2FAYnvvez8vKJwD4xPO0BWmJGYBXOBi2OPNdNaao_kFawsO0UIPlEoVHU2jm9x8Gt2skGv0m8Ldc06ooGDy6nOV1u5hk8wNxOvfTt8VrhRU78iEX88UHjJIHqK_C7w_w6IytQ";
const FROZEN_SHEET_LINK =
  "#v1.eJyrVirOSE0tUbKC0Aq-mXmpCqkVJal5KcUK5RmZOalKOkopqUWZZYklmfl5QHWP5q8w1FGorn00f6XCo_bJCoZABSWpRblAKRCzuCS_KBXIBjLLEosyE_NAZhdlpmeU6Jbk6-akppUAZQoS80BqkMytBQAc8i_k";
const FROZEN_SAVED = [
  "l3.programs.v1",
  '{"program":"!l + read ()","input":"2","store":"l=40","pane":"output"}',
] as const;

const fragment = (state: unknown) => `#v1.${deflateSync(JSON.stringify(state)).toString("base64url")}`;

test("the first version's links and saved work open", async ({ page }) => {
  await visit(page, FROZEN_LINK);
  await expect(page.locator("#text")).toHaveText("b a 18446744073709551616 {l = 4294967296}");
  await visit(page, `sheets.html${FROZEN_SHEET_LINK}`);
  await expect(page.locator("#text")).toContainText("correct and complete: 1 line");
  await page.evaluate(([key, text]) => localStorage.setItem(key, text), FROZEN_SAVED);
  await visit(page);
  await expect(page.locator("#text")).toHaveText("42 {l = 40}");
});

test("a link carries everything, and never overwrites saved work", async ({ page }) => {
  await visit(page);
  await page.locator("#input").fill("5");
  await page.getByLabel("call by name").check();
  await write(page, 'print "é⇒"; read ()');
  await openPane(page, "Steps");
  const link = await share(page);
  await openPane(page, "Output");
  await page.locator("#input").fill("");
  await run(page, '"my own"');
  await page.reload();
  await expect(editor(page)).toHaveText('"my own"');

  await page.goto(link);
  await expect(editor(page)).toHaveText('print "é⇒"; read ()');
  await expect(page.locator("#input")).toHaveValue("5");
  await expect(page.getByLabel("call by name")).toBeChecked();
  await expect(drawing(page).locator("main")).toContainText("é⇒");
  await write(page, "1 + 1");
  await expect(page).not.toHaveURL(link);
  await page.reload();
  await expect(editor(page)).toHaveText("1 + 1");

  await page.getByRole("button", { name: "Back to my work" }).click();
  await expect(editor(page)).toHaveText('"my own"');
  await page.goBack();
  await page.getByRole("button", { name: "Make this my work" }).click();
  await visit(page);
  await expect(editor(page)).toHaveText("1 + 1");
});

test("a link that cannot be read says so", async ({ page }) => {
  const huge = fragment({ program: "1".repeat(5 << 20) });
  for (const bad of [FROZEN_LINK.slice(0, 30), "#v1.%", "#top", fragment(null), huge, "#v2.AAAA"]) {
    await page.goto("about:blank");
    await visit(page, bad);
    await expect(page.locator("#notice")).toContainText(bad.startsWith("#v2") ? "newer version" : "cannot be read");
    await expect(page.locator("#text")).toHaveText("6");
  }
});

test("HTML in a program or a link stays text", async ({ page }) => {
  const markup = "<img src=x onerror=alert(1)>";
  await visit(page, fragment({ program: HOSTILE, input: markup, pane: markup, rules: markup, variant: 7 }));
  await expect(page.locator("#text")).toContainText(`</script>${markup}`);
  for (const pane of ["Steps", "Typing", "Evaluation", "Outcomes"]) {
    await openPane(page, pane);
    await expect(drawing(page).locator("body")).toContainText(markup);
    await expect(drawing(page).locator("img")).toHaveCount(0);
  }
  await page.locator("#store").fill(markup);
  await page.keyboard.press("Enter");
  await settled(page);
  await expect(page.locator("#messages")).toContainText(markup);
  await expect(page.locator("img")).toHaveCount(0);
});

test("a second tab follows the first, and does not undo its work", async ({ page, context }) => {
  const second = await context.newPage();
  await visit(second);
  await visit(page);
  await write(page, "40 + 2");
  await expect(editor(second)).toHaveText("40 + 2");
  await openPane(second, "Core");
  await page.reload();
  await expect(editor(page)).toHaveText("40 + 2");
});
