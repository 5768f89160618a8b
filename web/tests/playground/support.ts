// What the playground's tests share. The site is served under a path, and may ask for nothing outside it.

import { type FrameLocator, type Page, test as base, expect } from "@playwright/test";

import { serve } from "../../scripts/server.ts";

export const test = base.extend<object, { site: string }>({
  site: [
    // eslint-disable-next-line no-empty-pattern -- Playwright reads the pattern to find what a fixture needs.
    async ({}, use) => {
      const { server, address } = await serve(0, "/~teacher/semantics/");
      await use(address);
      server.close();
      server.closeAllConnections();
    },
    { scope: "worker" },
  ],
  baseURL: ({ site }, use) => use(site),
  page: async ({ page, site }, use) => {
    const faults: string[] = [];
    page.on("pageerror", (error) => faults.push(error.message));
    page.on("request", (request) => request.url().startsWith(site) || faults.push(request.url()));
    page.on("dialog", (dialog) => {
      if (dialog.type() !== "confirm") faults.push(dialog.message());
      void dialog.accept();
    });
    await use(page);
    expect(faults).toEqual([]);
  },
});

export const editor = (page: Page, label = "Program") => page.getByRole("textbox", { name: label, exact: true });
export const drawing = (page: Page): FrameLocator => page.frameLocator("#page iframe");

export async function visit(page: Page, address = "."): Promise<void> {
  await page.goto(address);
  await settled(page);
}

export async function settled(page: Page): Promise<void> {
  await expect(page.locator("#status")).toContainText(/ in [\d.]+ s$/);
}

export async function write(page: Page, text: string, label?: string): Promise<void> {
  await editor(page, label).focus();
  await page.keyboard.press("ControlOrMeta+a");
  await page.keyboard.insertText(text);
}

export async function run(page: Page, text: string): Promise<void> {
  await write(page, text);
  await page.keyboard.press("ControlOrMeta+Enter");
  await settled(page);
}

export async function openPane(page: Page, name: string): Promise<void> {
  await page.getByRole("tab", { name, exact: true }).click();
  await settled(page);
}

export async function share(page: Page): Promise<string> {
  await page.getByRole("button", { name: "Share" }).click();
  await expect(page.locator("#sharing")).toBeVisible();
  const link = await page.locator("#link").inputValue();
  await page.keyboard.press("Escape");
  return link;
}
