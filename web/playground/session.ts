// Keeps a page's fields across reloads: in the browser's storage, or while a link is being visited, in the link.

import { type Field, element } from "./elements.ts";
import { type State, fromFragment, load, onSavedElsewhere, save, toFragment } from "./stored.ts";

export class Session {
  private readonly usual: State;
  private isVisiting = false;
  private isRestoring = true;
  private edits = 0;

  constructor(
    private readonly page: string,
    private readonly fields: Record<string, Field>,
    private readonly onOpen: () => void,
  ) {
    this.usual = this.state();
    addEventListener("hashchange", () => void this.open());
    // Or this tab would put its stale text back at its next change.
    onSavedElsewhere(page, () => this.isVisiting || this.restore(load(page)));
    element("share").onclick = () => void this.share();
    element("leave").onclick = () => {
      history.pushState(null, "", location.pathname + location.search);
      void this.open();
    };
    element("keep").onclick = () => {
      if (!confirm("Replace your own work with this?") || !save(page, this.state())) return;
      history.replaceState(null, "", location.pathname + location.search);
      void this.open();
    };
  }

  async open(): Promise<void> {
    this.isRestoring = true;
    const linked = location.hash.length > 1 ? await fromFragment(location.hash) : undefined;
    const state = typeof linked === "object" ? linked : load(this.page);
    this.isVisiting = typeof linked === "object";
    this.restore(state);
    element("visiting").hidden = !this.isVisiting;
    notify(typeof linked === "string" ? linked : "");
    this.onOpen();
  }

  /** After any change to a field. */
  remember(): void {
    if (this.isRestoring) return;
    if (!this.isVisiting) {
      if (!save(this.page, this.state())) notify("This browser will not keep your work. Share it, and keep the link.");
      return;
    }
    const [edit, visited] = [++this.edits, location.hash];
    void toFragment(this.state()).then((fragment) => {
      if (edit === this.edits && location.hash === visited) history.replaceState(null, "", fragment);
    });
  }

  private restore(state: State): void {
    this.isRestoring = true;
    for (const [name, field] of Object.entries(this.fields)) field.value = state[name] ?? this.usual[name] ?? "";
    this.isRestoring = false;
  }

  private state(): State {
    return Object.fromEntries(Object.entries(this.fields).map(([name, field]) => [name, field.value]));
  }

  private async share(): Promise<void> {
    const link = element("link", HTMLInputElement);
    link.value = new URL(await toFragment(this.state()), location.href).href;
    element("sharing", HTMLDialogElement).showModal();
    link.select();
  }
}

export function notify(message: string): void {
  element("notice").textContent = message;
}
