// Tells the server the text of the models that are open, so that the preview follows it and edits fit it.
// A document selector cannot do that, since tools give their XML any extension.

import * as vscode from "vscode";
import type { LanguageClient } from "vscode-languageclient/node";

function holdsModel(document: vscode.TextDocument): boolean {
  if (document.uri.scheme !== "file" || ["neojoin", "html"].includes(document.languageId)) return false;
  const start = document.getText(new vscode.Range(0, 0, 5, 0)).trimStart();
  return start.startsWith("<") || /\/neojoin\.toml$|\.(ecore|xmi)$/.test(document.uri.path);
}

export function followModels(client: LanguageClient): vscode.Disposable {
  const sent = new Set<vscode.TextDocument>();
  const convert = client.code2ProtocolConverter;
  const tell = (event: string, params: object) =>
    void client.sendNotification(`textDocument/${event}`, params).catch(() => undefined); // a server that has gone needs no news
  const open = (document: vscode.TextDocument) => {
    if (!holdsModel(document)) return;
    sent.add(document);
    tell("didOpen", convert.asOpenTextDocumentParams(document));
    if (document.isDirty) tell("didChange", convert.asChangeTextDocumentParams(document));
  };
  vscode.workspace.textDocuments.forEach(open);
  return vscode.Disposable.from(
    vscode.workspace.onDidOpenTextDocument(open),
    vscode.workspace.onDidChangeTextDocument((event) => {
      const { document, contentChanges } = event;
      if (!sent.has(document)) return;
      if (contentChanges.length > 0) {
        tell("didChange", convert.asChangeTextDocumentParams(event, document.uri, document.version));
      }
      // A reload from disk, or an undo to the saved text, makes the file count again.
      if (contentChanges.length === 0 && !document.isDirty) tell("didSave", convert.asSaveTextDocumentParams(document));
    }),
    vscode.workspace.onDidSaveTextDocument((document) => {
      if (sent.has(document)) tell("didSave", convert.asSaveTextDocumentParams(document));
    }),
    vscode.workspace.onDidCloseTextDocument((document) => {
      if (sent.delete(document)) tell("didClose", convert.asCloseTextDocumentParams(document));
    }),
  );
}
