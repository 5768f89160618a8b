// The page for programs.

import { EditorView, keymap } from "@codemirror/view";

import { convert, parseReport } from "./diagnostics.ts";
import { Editor } from "./editor.ts";
import { control, element, offerExamples, options, ticks } from "./elements.ts";
import { programLanguage } from "./highlight.ts";
import { typesOnHover } from "./hover.ts";
import type { Job } from "./job.ts";
import { type Pane, Panes, explanations } from "./panes.ts";
import { Runner } from "./runner.ts";
import { Session, notify } from "./session.ts";

/** The files of examples/, by name. scripts/playground.ts puts them in. */
declare const EXAMPLES: Record<string, string>;

const FILE = "prog.l3";
const WELCOME = `// Ctrl+Enter runs it. Try the other tabs too.
func fact (n : int) : int =
  if n = 0 then 1 else n * fact (n - 1)

fact 3
`;

const dialect = { store: control("store"), int: control("int"), variant: ticks("variants") };
const [input, rules] = [control("input"), control("rules")];
const [checker, formatter] = [new Runner(), new Runner()];

const editor = new Editor("editor", {
  label: "Program",
  text: WELCOME,
  extensions: [
    programLanguage,
    EditorView.lineWrapping,
    typesOnHover(() => options(dialect)),
    keymap.of([{ key: "Shift-Alt-f", run: () => (void format(), true) }]),
  ],
  async check(text) {
    const result = await checker.run({ ...job("check", "--format=json"), files: { [FILE]: text.toString() } });
    const { type, diagnostics } = parseReport(result?.output);
    if (result) element("summary").textContent = type ? `: ${type}` : (diagnostics[0]?.message ?? result.errors);
    return convert(text, diagnostics);
  },
  onEdit: () => panes.noteEdit(),
});

function job(command: string, ...words: string[]): Job {
  return { words: [command, FILE, ...options(dialect), ...words], files: { [FILE]: editor.value }, input: input.value };
}

function running(): Job {
  const engine = dialect.variant.value.includes("any-order") ? "small" : "vm";
  return job("run", `--engine=${engine}`, `--seed=${Math.floor(Math.random() * 2 ** 32)}`);
}

const listed = (title: string): Pane => ({
  title,
  shows: "text",
  job: () => job("build", `--emit=${title.toLowerCase()}`),
});

const panes: Panes = new Panes(
  {
    output: { title: "Output", shows: "text", job: running },
    ...explanations((...words) => job(...words, ...options({ rules })), 100_000),
    core: listed("Core"),
    flat: listed("Flat"),
    bytecode: listed("Bytecode"),
  },
  () => session.remember(),
);

const session = new Session("programs", { program: editor, input, rules, pane: panes, ...dialect }, refresh);

function refresh(): void {
  editor.recheck();
  void panes.run();
}

async function format(): Promise<void> {
  const before = editor.value;
  const result = await formatter.run({ words: ["fmt", "-"], input: before });
  notify(result?.status ? "The program must be free of syntax errors to be formatted." : "");
  if (result?.status === 0 && editor.value === before) editor.replace(result.output);
}

function openExample(name: string): void {
  const isOwn = ![WELCOME, "", ...Object.values(EXAMPLES)].includes(editor.value);
  if (isOwn && !confirm("Replace the program with this example?")) return;
  const text = EXAMPLES[`${name}.l3`] ?? "";
  const flag = (option: string) => new RegExp(`^// flags:.* --${option} (\\S+)`, "m").exec(text)?.[1] ?? "";
  for (const [option, field] of Object.entries(dialect)) field.value = flag(option);
  input.value = EXAMPLES[`${name}.in`] ?? "";
  // An example with threads is there for its outcomes.
  panes.value = `${name}.outcomes` in EXAMPLES ? "outcomes" : "output";
  editor.replace(text);
  refresh();
}

offerExamples(
  Object.keys(EXAMPLES).flatMap((file) => (file.endsWith(".l3") ? [file.slice(0, -".l3".length)] : [])),
  openExample,
);
element("format").onclick = () => void format();
element("input").oninput = element("controls").oninput = () => panes.noteEdit();
element("controls").onchange = refresh;
void session.open();
