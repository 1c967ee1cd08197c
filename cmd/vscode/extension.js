// Starts "abec lsp" for .abe files. The server does all the rest.
const vscode = require("vscode");
const { LanguageClient } = require("vscode-languageclient/node");

let client;

exports.activate = () => {
  const settings = vscode.workspace.getConfiguration("abec");
  const server = { command: settings.get("path"), args: ["lsp", ...settings.get("flags")] };
  const documentSelector = ["file", "untitled"].map((scheme) => ({ scheme, language: "abec" }));
  client = new LanguageClient("abec", "abec", server, { documentSelector });
  return client.start();
};

exports.deactivate = () => client?.stop();
