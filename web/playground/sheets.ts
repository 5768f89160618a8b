// The page for rule sheets.

import { convert, parseReport } from "./diagnostics.ts";
import { Editor } from "./editor.ts";
import { control, element, offerExamples, options } from "./elements.ts";
import { sheetLanguage } from "./highlight.ts";
import type { Job } from "./job.ts";
import { Panes, explanations } from "./panes.ts";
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
    const result = await loader.run(job("sheet", SHEET, "--format=json"));
    const own = parseReport(result?.output).diagnostics.filter(({ file }) => file === SHEET);
    if (result) element("summary").textContent = own[0]?.message ?? (result.errors || "The sheet has no errors.");
    answer.recheck();
    return convert(text, own);
  },
  onEdit: () => panes.noteEdit(),
});

const answer = new Editor("answer", {
  label: "Derivation",
  text: WELCOME,
  extensions: sheetLanguage,
  async check(text) {
    const result = await verifier.run(verifying("--format=json"));
    // The pane shows the same verdict as a terminal would, which takes a run of its own.
    if (panes.value === "derivation") void panes.run();
    return convert(text, parseReport(result?.output).diagnostics);
  },
  onEdit: () => panes.noteEdit(),
});

function job(...words: string[]): Job {
  const files = { [SHEET]: sheet.value, [ANSWER]: answer.value, [TERM]: term.value };
  return { words: [...words, ...options({ variant })], files };
}

const verifying = (...words: string[]) => job("verify", ANSWER, `--sheet=${SHEET}`, ...words);

const ask = (command: string, ...words: string[]) =>
  job(command, TERM, `--sheet=${SHEET}`, ...options({ store }), ...words);

const panes: Panes = new Panes(
  {
    ...explanations(ask, 10_000),
    theorems: { title: "Theorems", shows: "text", job: () => job("theorems", SHEET) },
    derivation: { title: "Your derivation", shows: "text", job: verifying },
    typeset: { title: "Typeset", shows: "page", job: () => job("sheet", SHEET, "--format=html") },
  },
  () => session.remember(),
);

const session = new Session("sheets", { sheet, derivation: answer, term, store, variant, pane: panes }, refresh);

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
  controls.oninput = () => panes.noteEdit();
  controls.onchange = refresh;
}
void session.open();
