// Starts `l3 lsp` for L3 documents.

const { workspace } = require("vscode");
const { LanguageClient } = require("vscode-languageclient/node");

let client;

exports.activate = () => {
  const settings = workspace.getConfiguration("l3");
  const server = { command: settings.get("path"), args: ["lsp", ...settings.get("arguments")] };
  client = new LanguageClient("l3", "L3", server, { documentSelector: [{ language: "l3" }] });
  return client.start();
};

exports.deactivate = () => client?.stop();
