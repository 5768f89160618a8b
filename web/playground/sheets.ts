// The page for rule sheets.

import type { Text } from "@codemirror/state";

import { type Reported, convert, scrape } from "./diagnostics.ts";
import { Editor } from "./editor.ts";
import { control, element, offerExamples, options } from "./elements.ts";
import { sheetLanguage } from "./highlight.ts";
import type { Job } from "./job.ts";
import { type Pane, Panes } from "./panes.ts";
import { Runner } from "./runner.ts";
import { Session } from "./session.ts";

/** The built-in sheets and those of examples/, by name. scripts/playground.ts puts them in. */
declare const SHEETS: Record<string, string>;

const [SHEET, ANSWER, TERM] = ["mine.sheet", "answer.txt", "term"];
const WELCOME = `// Premises go under their conclusion. Fill the hole.
l : int ref ⊢ l := 1 + !l : unit   by TATR
  l : int ref ⊢ 1 + !l : int       by T+
    l : int ref ⊢ 1 : int          by TINT
    l : int ref ⊢ !l : int         by ?
`;

const [term, store, variant] = [control("term"), control("store"), control("variant")];
const [loader, verifier] = [new Runner(), new Runner()];

const sheet = new Editor("editor", {
  label: "Sheet",
  text: SHEETS.l1 ?? "",
  extensions: sheetLanguage,
  async check(text) {
    const result = await loader.run(job("sheet", SHEET));
    if (result) element("summary").textContent = result.errors.split("\n")[0] || "The sheet has no errors.";
    answer.recheck();
    return scrape(text, SHEET, result?.errors ?? "");
  },
  onEdit: changed,
});

const answer = new Editor("answer", {
  label: "Derivation",
  text: WELCOME,
  extensions: sheetLanguage,
  async check(text: Text) {
    const result = await verifier.run(verifying("--format=json"));
    if (panes.value === "derivation") void panes.run();
    return result?.output ? convert(text, (JSON.parse(result.output) as { diagnostics: Reported[] }).diagnostics) : [];
  },
  onEdit: changed,
});

function job(...words: string[]): Job {
  const files = { [SHEET]: sheet.value, [ANSWER]: answer.value, [TERM]: term.value };
  return { words: [...words, ...options({ variant })], files };
}

const verifying = (...words: string[]) => job("verify", ANSWER, `--sheet=${SHEET}`, ...words);

const drawn = (title: string, command: string, ...words: string[]): Pane => ({
  title,
  shows: "page",
  job: () => job(command, TERM, `--sheet=${SHEET}`, ...options({ store }), ...words, "--format=html"),
});

const panes: Panes = new Panes(
  {
    steps: drawn("Steps", "step", "--max-steps=1000"),
    typing: drawn("Typing", "derive"),
    evaluation: drawn("Evaluation", "derive", "--eval", "--max-steps=5000"),
    outcomes: drawn("Outcomes", "explore", "--max-states=10000"),
    theorems: { title: "Theorems", shows: "text", job: () => job("theorems", SHEET) },
    derivation: { title: "Your derivation", shows: "text", job: verifying },
    typeset: { title: "Typeset", shows: "page", job: () => job("sheet", SHEET, "--format=html") },
  },
  () => session.remember(),
);

const session = new Session("sheets", { sheet, derivation: answer, term, store, variant, pane: panes }, refresh);

function changed(): void {
  session.remember();
  panes.markStale();
}

function refresh(): void {
  sheet.recheck();
  void panes.run();
}

offerExamples(Object.keys(SHEETS), (name) => {
  const isOwn = !["", ...Object.values(SHEETS)].includes(sheet.value);
  if (isOwn && !confirm("Replace the sheet with this one?")) return;
  variant.value = "";
  sheet.replace(SHEETS[name] ?? "");
  refresh();
});
for (const controls of ["controls", "question"].map((id) => element(id))) {
  controls.oninput = changed;
  controls.onchange = refresh;
}
void session.open();
