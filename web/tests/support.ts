// What the tests of pages share.

import { type Locator, type Page, expect } from "@playwright/test";

import { l3 } from "../scripts/tools.ts";

export const WIDTHS = [390, 1280];
export const LOST_UPDATE = "store {l = 0} l := !l + 2 || l := !l + 5";
export const FACTORIAL = "let rec fact (n : int) : int = if n = 0 then 1 else n * fact (n - 1) in fact 3 end";
export const HOSTILE = String.raw`let a_b' = "</script><img src=x onerror=alert(1)> \\end{frame} #$%^~& é 値" in print a_b'`;

/** Opens what the command writes, and fails if the page's script does, or if it asks for anything else. */
export async function open(page: Page, width: number, ...command: string[]): Promise<void> {
  page.on("pageerror", (error) => {
    throw error;
  });
  page.on("request", (request) => {
    throw new Error(`the page asks for ${request.url()}`);
  });
  await page.setViewportSize({ width, height: 780 });
  await page.setContent(l3(...command, "--format", "html"));
}

export async function widthOf(element: Locator): Promise<number> {
  return element.evaluate((it) => it.getBoundingClientRect().width);
}

/** Wholly, and not clipped by anything around it. */
export async function expectInView(element: Locator): Promise<void> {
  await expect(element).toBeInViewport({ ratio: 0.99 });
}

/** Of the visible elements that match, no two share more than a pixel's width. */
export async function expectNoOverlap(page: Page, selector: string): Promise<void> {
  const { count, overlaps } = await page.locator(selector).evaluateAll((elements) => {
    const boxes = elements.map((it) => ({ text: it.textContent.slice(0, 40), box: it.getBoundingClientRect() }));
    const visible = boxes.filter(({ box }) => box.width > 0);
    const meet = (one: DOMRect, other: DOMRect) =>
      Math.min(one.right, other.right) - Math.max(one.left, other.left) > 1 &&
      Math.min(one.bottom, other.bottom) - Math.max(one.top, other.top) > 1;
    const pairs = visible.flatMap((one, at) =>
      visible
        .slice(0, at)
        .filter((other) => meet(one.box, other.box))
        .map((other) => [one.text, other.text]),
    );
    return { count: visible.length, overlaps: pairs };
  });
  expect(count).toBeGreaterThan(1);
  expect(overlaps).toEqual([]);
}
