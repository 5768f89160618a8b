// From the diagnostics that `l3` gives, as docs/tools.md describes them, to CodeMirror's.

import type { Action, Diagnostic } from "@codemirror/lint";
import type { Text } from "@codemirror/state";

interface Position {
  line: number;
  column: number;
}

interface Place extends Position {
  end: Position;
}

interface Mend {
  title: string;
  edits: (Place & { replacement: string })[];
}

interface Reported extends Place {
  severity: "error" | "warning";
  message: string;
  label: string;
  file: string;
  notes: string[];
  mends: Mend[];
}

/** What `check`, `sheet` and `verify` write under `--format=json`. Only the first has a type. */
interface Report {
  type?: string | null;
  diagnostics: Reported[];
}

export const parseReport = (json = ""): Report => (json ? (JSON.parse(json) as Report) : { diagnostics: [] });

/** `l3` counts characters from 1, and CodeMirror UTF-16 units from 0. */
function offset(text: Text, { line, column }: Position): number {
  if (line > text.lines) return text.length;
  const { from, text: letters } = text.line(line);
  return (
    from +
    Array.from(letters)
      .slice(0, column - 1)
      .join("").length
  );
}

const range = (text: Text, place: Place) => ({ from: offset(text, place), to: offset(text, place.end) });

function action(text: Text, { title, edits }: Mend): Action {
  return {
    name: title,
    apply(view) {
      const changes = edits.map((edit) => ({ ...range(text, edit), insert: edit.replacement }));
      // The places are those of the text that was checked.
      if (view.state.doc.eq(text)) view.dispatch({ changes });
    },
  };
}

export function convert(text: Text, reported: Reported[]): Diagnostic[] {
  return reported.map((it) => ({
    ...range(text, it),
    severity: it.severity,
    message: [it.message, it.label, ...it.notes].filter(Boolean).join("\n"),
    actions: it.mends.map((mend) => action(text, mend)),
  }));
}
