// A CodeMirror editor as a field of the page.

import { bracketMatching, syntaxHighlighting } from "@codemirror/language";
import { type Diagnostic, forceLinting, lintGutter, lintKeymap, linter } from "@codemirror/lint";
import { EditorState, type Extension, StateEffect, type Text } from "@codemirror/state";
import { EditorView, highlightActiveLine, keymap, lineNumbers } from "@codemirror/view";
import { classHighlighter } from "@lezer/highlight";
import { minimalSetup } from "codemirror";

import { type Field, element } from "./elements.ts";

export interface Setup {
  label: string;
  text: string;
  extensions: Extension;
  check(text: Text): Promise<Diagnostic[]>;
  onEdit(): void;
}

const PAUSE_MS = 250;
const recheck = StateEffect.define();

export class Editor implements Field {
  readonly view: EditorView;
  private readonly extensions: Extension;

  constructor(id: string, setup: Setup) {
    this.extensions = [
      minimalSetup,
      setup.extensions,
      lineNumbers(),
      lintGutter(),
      highlightActiveLine(),
      bracketMatching(),
      syntaxHighlighting(classHighlighter),
      keymap.of(lintKeymap),
      linter((view) => setup.check(view.state.doc), {
        delay: PAUSE_MS,
        needsRefresh: (update) => update.transactions.some((it) => it.effects.some((effect) => effect.is(recheck))),
      }),
      EditorView.contentAttributes.of({ "aria-label": setup.label }),
      EditorView.updateListener.of((update) => {
        if (update.docChanged) setup.onEdit();
      }),
    ];
    this.view = new EditorView({ parent: element(id), doc: setup.text, extensions: this.extensions });
  }

  get value(): string {
    return this.view.state.doc.toString();
  }

  /** Starts afresh, so that Undo cannot bring a link's text into one's own work. */
  set value(doc: string) {
    this.view.setState(EditorState.create({ doc, extensions: this.extensions }));
  }

  /** As an edit, which can be undone. */
  replace(text: string): void {
    const { doc, selection } = this.view.state;
    const anchor = Math.min(selection.main.head, text.length);
    this.view.dispatch({ changes: { from: 0, to: doc.length, insert: text }, selection: { anchor } });
  }

  /** For when something else that the check depends on has changed. */
  recheck(): void {
    this.view.dispatch({ effects: recheck.of(null) });
    forceLinting(this.view);
  }
}
