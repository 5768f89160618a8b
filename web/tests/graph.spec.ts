// The page of a state graph.

import { expect, test } from "@playwright/test";

import { LOST_UPDATE, WIDTHS, expectInView, expectNoOverlap, open, widthOf } from "./support.ts";

test("picking an outcome shows only the ways to it", async ({ page }) => {
  await open(page, 1280, "explore", "-e", LOST_UPDATE);
  const states = page.locator(".state:visible");
  await expect(states).toHaveCount(7);
  await page.getByRole("button", { name: "{l = 7}" }).press("Enter");
  await expect(states).toHaveText([
    "⟨l := !l + 2 || l := !l + 5, {l ↦ 0}⟩",
    "⟨l := 2 || l := !l + 5, {l ↦ 0}⟩",
    "⟨l := !l + 2 || l := 5, {l ↦ 0}⟩",
    "{l = 7}",
  ]);
  await expect(page.locator(".taken text:visible")).toHaveText(["1: !l → 0", "1: l := 2", "2: !l → 2", "2: l := 7"]);
  await page.keyboard.press("Escape");
  await expect(states).toHaveCount(7);
});

test("a large graph opens on its start, and is moved and zoomed", async ({ page }) => {
  await open(page, 1280, "explore", "examples/philosophers.l3");
  const start = page.locator(".state.start:visible");
  await expectInView(start);
  await expect(page.locator("#omission")).toHaveText("The picture shows 400 of the states.");
  await expectNoOverlap(page, "svg rect");

  const [left, width] = [(await start.boundingBox())?.x ?? NaN, await widthOf(start)];
  await page.mouse.move(400, 600);
  await page.mouse.down();
  await page.mouse.move(250, 600, { steps: 3 });
  await page.mouse.up();
  expect((await start.boundingBox())?.x).toBeCloseTo(left - 150, 0);
  await page.keyboard.press("ArrowLeft");
  expect((await start.boundingBox())?.x).toBeCloseTo(left - 70, 0);
  await page.keyboard.down("Control");
  await page.mouse.wheel(0, 100);
  await expect.poll(() => widthOf(start)).toBeLessThan(width * 0.9);
  await page.keyboard.up("Control");

  await page.getByRole("button", { name: "deadlock" }).click();
  // Any set of philosophers may have taken a left fork, and then comes the deadlock.
  await expect(page.locator(".state:visible")).toHaveCount(2 ** 5 + 1);
  await page.getByRole("button", { name: "Fit" }).click();
  await expectInView(page.locator("svg:visible"));
});

for (const width of WIDTHS) {
  test(`each label stays in its box, at ${width} pixels`, async ({ page }) => {
    await open(page, width, "explore", "examples/bounded_buffer.l3");
    await expectInView(page.locator(".state.start:visible"));
    const excesses = await page.locator("svg:visible text").evaluateAll((lines) =>
      lines.map((line) => {
        const box = line.parentElement?.querySelector("rect")?.getBoundingClientRect();
        return line.getBoundingClientRect().right - (box?.right ?? NaN);
      }),
    );
    expect(excesses.length).toBeGreaterThan(100);
    expect(Math.max(...excesses)).toBeLessThan(1);
  });
}

test.describe("on a touch screen", () => {
  test.use({ hasTouch: true });

  test("two fingers zoom", async ({ page, context }) => {
    await open(page, 390, "explore", "-e", LOST_UPDATE);
    const [picture, session] = [page.locator("svg:visible"), await context.newCDPSession(page)];
    const before = await widthOf(picture);
    const fingers = (spread: number) => [-1, 1].map((side) => ({ x: 195 + side * spread, y: 300 }));
    await session.send("Input.dispatchTouchEvent", { type: "touchStart", touchPoints: fingers(40) });
    await session.send("Input.dispatchTouchEvent", { type: "touchMove", touchPoints: fingers(80) });
    await expect.poll(() => widthOf(picture)).toBeCloseTo(2 * before, 0);
  });
});
