// The page of a derivation.

import { type Page, expect, test } from "@playwright/test";

import { FACTORIAL, WIDTHS, expectInView, expectNoOverlap, open, widthOf } from "./support.ts";

const upTo = (count: number) => [...Array(count).keys()];
const sum = (count: number) => upTo(count).join(" + ");

/** In each, the first failure is that of `true`. */
const FAILING = {
  small: "1 + true",
  "wide, at its right": `(${upTo(30)
    .map(() => sum(4))
    .join(", ")}, 1 + true)`,
  "wide, at its left": `(1 + true, ${upTo(30)
    .map(() => sum(4))
    .join(", ")}, 1 + "later")`,
  deep: `1 + true + ${sum(25)}`,
  "cut into figures":
    upTo(150)
      .map((number) => `let x${number} = ${number} in `)
      .join("") + "x1 + true",
};

const root = (page: Page) => page.locator("figure > .inference > .judgement").first();

for (const width of WIDTHS) {
  for (const [shape, program] of Object.entries(FAILING)) {
    test(`a tree that is ${shape} opens on its root and its first failure, at ${width} pixels`, async ({ page }) => {
      await open(page, width, "derive", "-e", program);
      const failure = page.locator(".failing > .judgement", { hasText: "true : int" });
      await expectInView(root(page));
      await expectInView(failure);
      const scale = (await widthOf(failure)) / (await failure.evaluate((it: HTMLElement) => it.offsetWidth));
      expect(scale).toBeGreaterThan(0.65);
      await expectNoOverlap(page, ".judgement, .rule, .skip");
    });
  }

  test(`a wide tree opens on its root, at ${width} pixels`, async ({ page }) => {
    await open(page, width, "derive", "examples/calculator.l3");
    await expectInView(root(page));
  });
}

test("unfolding brings back every inference, in its place", async ({ page }) => {
  await open(page, 390, "derive", "-e", FAILING.deep);
  await expect(page.locator(".skip")).toBeVisible();
  await page.getByRole("button", { name: "Unfold all" }).click();
  await expect(page.locator(".inference:visible")).toHaveCount(2 * 26 + 2);
  await expect(page.locator(`figure${" > .inference > .premises".repeat(26)} > .failing`)).toBeVisible();
  await expectInView(root(page));
  await expectNoOverlap(page, ".judgement, .rule");
});

test("a tree zooms and folds by keyboard", async ({ page }) => {
  await open(page, 1280, "derive", "-e", FACTORIAL);
  const before = await widthOf(root(page));
  await page.keyboard.press("+");
  expect(await widthOf(root(page))).toBeCloseTo(before * 1.25, 0);
  await page.keyboard.press("0");
  await expectInView(page.locator("figure"));

  await page.locator("aside").focus();
  await page.keyboard.press("Shift+Tab");
  await expect(root(page)).toBeFocused();
  await page.keyboard.press("Enter");
  await expect(root(page)).toHaveAttribute("aria-expanded", "false");
  await expect(page.locator(".inference:visible")).toHaveCount(1);
  await expect(page.locator("#source mark")).toHaveText(FACTORIAL);
});
