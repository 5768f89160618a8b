// Highlighting. Programs use the patterns of the editors' grammar, so that there is one list of keywords.

import { StreamLanguage, type StringStream } from "@codemirror/language";

import grammar from "../../editors/vscode/l3.tmLanguage.json";

type Rule = [RegExp, string | null];

/** The first of these that starts a TextMate scope gives its style. */
const STYLES: [string, string | null][] = [
  ["comment", "comment"],
  ["keyword.operator.l3", "operator"],
  ["keyword", "keyword"],
  ["storage", "keyword"],
  ["constant", "number"],
  ["support.type", "typeName"],
  ["entity", "typeName"],
  ["support", "macroName"],
  ["variable", null],
];

const PROGRAM_RULES: Rule[] = [
  [/^"(\\.|[^"])*"?/, "string"],
  ...grammar.patterns.flatMap(({ name, match }): Rule[] => {
    const style = STYLES.find(([scope]) => name?.startsWith(scope));
    return match && style ? [[new RegExp(`^(?:${match.replace("\\A", "")})`, "u"), style[1]]] : [];
  }),
];

const SHEET_RULES: Rule[] = [
  [/^\/\/.*/, "comment"],
  [/^[-─]{3,}(?:(?!\/\/).)*/, "typeName"],
  [/^by\s(?:(?!\/\/).)*/, "typeName"],
  [/^(sheet|extends|syntax|binding|precedence|sugar|judgement|theorem|remove|variant)(?![\w'])/, "keyword"],
  [/^(given|binds|means|where|INTEGER|NAME|MAP)(?![\w'])/, "keyword"],
  [/^\p{L}[\p{L}\p{N}_']*/u, null],
  [/^\d+/, "number"],
];

function token(stream: StringStream, rules: Rule[]): string | null {
  const rule = rules.find(([pattern]) => stream.match(pattern));
  if (!rule) stream.next();
  return rule?.[1] ?? null;
}

export const programLanguage = StreamLanguage.define({
  startState: () => ({ comments: 0 }),
  token(stream, state) {
    if (stream.match("(*")) state.comments++;
    else if (state.comments === 0) return token(stream, PROGRAM_RULES);
    else if (stream.match("*)")) state.comments--;
    else stream.next();
    return "comment";
  },
  languageData: { commentTokens: { line: "//" } },
});

export const sheetLanguage = StreamLanguage.define({
  token: (stream) => token(stream, SHEET_RULES),
  languageData: { commentTokens: { line: "//" } },
});
