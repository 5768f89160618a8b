// Starts `l3 lsp` for L3 documents.

const { workspace } = require("vscode");
const { LanguageClient } = require("vscode-languageclient/node");

/** @type {import("vscode-languageclient/node").LanguageClient | undefined} */
let client;

exports.activate = () => {
  const settings = workspace.getConfiguration("l3");
  /** @type {string[]} */
  const flags = settings.get("arguments", []);
  const server = {
    command: settings.get("path", "l3"),
    args: ["lsp", ...flags],
  };
  client = new LanguageClient("l3", "L3", server, {
    documentSelector: [{ language: "l3" }],
  });
  return client.start();
};

exports.deactivate = () => client?.stop();
