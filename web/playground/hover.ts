// Types on hover, from one short conversation with `l3 lsp`.

import type { Extension } from "@codemirror/state";
import { hoverTooltip } from "@codemirror/view";

import { Runner } from "./runner.ts";

const [URI, HOVER] = ["file:///prog.l3", 2];

interface Response {
  id?: number;
  result?: { contents: { value: string } } | null;
}

function framed(message: object): string {
  const json = JSON.stringify({ jsonrpc: "2.0", ...message });
  return `Content-Length: ${new TextEncoder().encode(json).length}\r\n\r\n${json}`;
}

function conversation(text: string, line: number, character: number): string {
  const capabilities = { textDocument: { hover: { contentFormat: ["plaintext"] } } };
  const messages = [
    { id: 1, method: "initialize", params: { capabilities } },
    { method: "textDocument/didOpen", params: { textDocument: { uri: URI, languageId: "l3", version: 1, text } } },
    { id: HOVER, method: "textDocument/hover", params: { textDocument: { uri: URI }, position: { line, character } } },
  ];
  return messages.map(framed).join("");
}

export function typesOnHover(dialect: () => string[]): Extension {
  const runner = new Runner();
  return hoverTooltip(async ({ state: { doc } }, position, side) => {
    const line = doc.lineAt(position);
    const character = Math.max(0, position - line.from - (side < 0 ? 1 : 0));
    const input = conversation(doc.toString(), line.number - 1, character);
    const bodies = (await runner.run({ words: ["lsp", ...dialect()], input }))?.output.split(
      /Content-Length: \d+\r\n\r\n/,
    );
    const responses = bodies?.filter(Boolean).map((body) => JSON.parse(body) as Response);
    const type = responses?.find(({ id }) => id === HOVER)?.result?.contents.value;
    if (!type) return null;
    const dom = Object.assign(document.createElement("div"), { className: "type", textContent: type });
    return { pos: position, above: true, create: () => ({ dom }) };
  });
}
