// What `l3` writes for pdflatex compiles, and fits.

import { execFileSync } from "node:child_process";

import { expect, test } from "@playwright/test";

import { l3, pdflatex } from "../scripts/tools.ts";
import { FACTORIAL, HOSTILE, LOST_UPDATE } from "./support.ts";

const SHOWN = [
  ["step", "-e", FACTORIAL],
  ["step", "-e", HOSTILE, "--types"],
  ["step", "-e", LOST_UPDATE, "--choose", "1,2,1"],
  ["step", "--sheet", "l1", "--store", "l=1", "-e", "while !l >= 1 do l := 0"],
  ["derive", "-e", FACTORIAL],
  ["derive", "-e", HOSTILE, "--eval"],
  ["derive", "-e", FACTORIAL, "--step", "7", "--rules", "verona"],
  ["derive", "-e", "datatype t = A of {x_1: int} | B; case A {x_1 = true} of A r => [#x_1 r] | B => []"],
  ["derive", "-e", `${"- ".repeat(18)}read ()`],
  ["derive", "--sheet", "verona", "-e", "(fn r : {a : int} => #a r) {a = 1, b = true}"],
];

const fragments = () => SHOWN.map((command) => l3(...command, "--fragment"));
const body = (parts: string[]) =>
  `\\usepackage{amssymb,proof,adjustbox}\\begin{document}\n${parts.join("")}\\end{document}\n`;

function pagesOf(pdf: string): { count: number; width: number; height: number } {
  const facts = execFileSync("pdfinfo", [pdf], { encoding: "utf8" });
  const [, count, width, height] = /Pages: +(\d+).*Page size: +([\d.]+) x ([\d.]+)/s.exec(facts) ?? [];
  return { count: Number(count), width: Number(width), height: Number(height) };
}

test("each fragment fits one frame of beamer", () => {
  const frames = fragments().map((fragment) => `\\begin{frame}{Title}\n${fragment}\\end{frame}\n`);
  const { pdf, log } = pdflatex(test.info().outputDir, `\\documentclass{beamer}${body(frames)}`);
  expect(log).not.toContain("Overfull");
  expect(pagesOf(pdf).count).toBe(SHOWN.length);
});

test("a long fragment breaks across frames", () => {
  const fragment = l3("step", "examples/factorial.l3", "--max-steps", "80", "--fragment");
  const frame = `\\begin{frame}[allowframebreaks]{Title}\n${fragment}\\end{frame}\n`;
  const { pdf, log } = pdflatex(test.info().outputDir, `\\documentclass{beamer}${body([frame])}`);
  expect(log).not.toContain("Overfull");
  expect(pagesOf(pdf).count).toBeGreaterThan(1);
});

test("a fragment needs no colours", () => {
  const { log } = pdflatex(test.info().outputDir, `\\documentclass{article}${body(fragments())}`);
  expect(log).not.toContain("Overfull");
});

test("a document is cropped to its content", () => {
  const { pdf } = pdflatex(test.info().outputDir, l3("derive", "-e", "1 + 2", "--format", "latex"));
  const { count, width, height } = pagesOf(pdf);
  expect(count).toBe(1);
  expect(width).toBeLessThan(200);
  expect(height).toBeLessThan(80);
});

test("a long trace and a large tree compile", () => {
  const trace = pdflatex(test.info().outputDir, l3("step", "examples/factorial.l3", "--format", "latex"));
  expect(pagesOf(trace.pdf).count).toBeLessThan(10);
  const tree = pdflatex(test.info().outputDir, l3("derive", "examples/mergesort.l3", "--format", "latex"));
  expect(tree.log).not.toContain("Overfull");
});
