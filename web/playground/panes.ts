// The tabs, the Run and Stop buttons, and the result of the pane that is open.

import { type Field, element } from "./elements.ts";
import type { Job } from "./job.ts";
import { Runner } from "./runner.ts";

export interface Pane {
  title: string;
  /** Whether its job writes a whole HTML page, or plain text. */
  shows: "page" | "text";
  job(): Job;
}

/** The panes that show a term by the rules. `job` makes a command line about it. */
export function explanations(job: (command: string, ...words: string[]) => Job, mostStates: number) {
  const drawn = (title: string, command: string, ...words: string[]): Pane => ({
    title,
    shows: "page",
    job: () => job(command, ...words, "--format=html"),
  });
  return {
    steps: drawn("Steps", "step", "--max-steps=1000"),
    typing: drawn("Typing", "derive"),
    evaluation: drawn("Evaluation", "derive", "--eval", "--max-steps=5000"),
    outcomes: drawn("Outcomes", "explore", `--max-states=${mostStates}`),
  };
}

/** A page is slow to lay out more text than this. */
const ROOM_FOR_TEXT = 1 << 20;
const VERDICTS = ["Finished", "Rejected", "Not run", "Failed"];

/** Its value is the name of the open pane. An element with `data-panes` is shown only in those. */
export class Panes implements Field {
  private readonly runner = new Runner();
  private readonly tabs = new Map<string, HTMLButtonElement>();
  private open = "";

  constructor(
    private readonly panes: Record<string, Pane>,
    private readonly onChange: () => void,
  ) {
    const pick = (name: string) => {
      this.value = name;
      this.tabs.get(name)?.focus();
      onChange();
      void this.run();
    };
    const names = Object.keys(panes);
    for (const [index, [name, { title }]] of Object.entries(panes).entries()) {
      const tab = Object.assign(document.createElement("button"), {
        id: `tab-${name}`,
        role: "tab",
        textContent: title,
      });
      tab.onclick = () => pick(name);
      tab.onkeydown = (event) => {
        const next = { ArrowLeft: index - 1, ArrowRight: index + 1, Home: 0, End: -1 }[event.key];
        if (next === undefined) return;
        event.preventDefault();
        pick(names.at(next % names.length) ?? name);
      };
      this.tabs.set(name, element("tabs").appendChild(tab));
    }
    this.value = "";
    element("run").onclick = () => void this.run();
    element("stop").onclick = () => {
      this.runner.stop();
      showProgress("Stopped", false);
    };
    const runOnEnter = (event: KeyboardEvent) => {
      if (event.key !== "Enter" || !(event.ctrlKey || event.metaKey)) return;
      event.preventDefault();
      event.stopPropagation();
      void this.run();
    };
    addEventListener("keydown", runOnEnter, { capture: true });
  }

  get value(): string {
    return this.open;
  }

  set value(name: string) {
    this.open = this.tabs.has(name) ? name : ([...this.tabs.keys()][0] ?? "");
    for (const [own, tab] of this.tabs) {
      tab.ariaSelected = String(own === this.open);
      tab.tabIndex = own === this.open ? 0 : -1;
    }
    element("pane").setAttribute("aria-labelledby", `tab-${this.open}`);
    for (const part of document.querySelectorAll<HTMLElement>("[data-panes]")) {
      part.hidden = !part.dataset.panes?.split(" ").includes(this.open);
    }
  }

  /** What is shown was made from text that has changed since. */
  noteEdit(): void {
    this.onChange();
    element("result").classList.add("stale");
  }

  async run(): Promise<void> {
    const [pane, text, messages] = [this.panes[this.open], element("text"), element("messages")];
    if (!pane) return;
    const [isText, start] = [pane.shows === "text", performance.now()];
    text.textContent = messages.textContent = "";
    element("page").replaceChildren();
    element("result").classList.remove("stale");
    showProgress("Running…", true);
    const result = await (isText
      ? this.runner.run({ ...pane.job(), room: ROOM_FOR_TEXT }, (output) => text.append(output))
      : this.runner.run(pane.job()));
    if (!result) return;
    if (!isText && result.output.trimEnd().endsWith("</html>"))
      element("page").append(frame(result.output, pane.title));
    messages.textContent = result.errors.trimEnd();
    messages.classList.toggle("bad", result.status !== 0);
    showProgress(
      `${VERDICTS[result.status] ?? "Failed"} in ${((performance.now() - start) / 1000).toFixed(2)} s`,
      false,
    );
    text.scrollTop = this.open === "output" ? text.scrollHeight : 0;
  }
}

function showProgress(words: string, isRunning: boolean): void {
  const stop = element("stop", HTMLButtonElement);
  if (!isRunning && document.activeElement === stop) element("run").focus();
  stop.disabled = !isRunning;
  element("status").textContent = words;
  element("pane").ariaBusy = String(isRunning);
}

/** `l3` escapes what a program holds. The sandbox is a second guard, which keeps the page from the saved work. */
function frame(page: string, title: string): HTMLIFrameElement {
  const made = Object.assign(document.createElement("iframe"), { title });
  made.sandbox.add("allow-scripts");
  made.srcdoc = page;
  return made;
}
