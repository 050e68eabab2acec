// What the extension does with the user's files: showing a place, and choosing where to write.

import path from "node:path";
import * as vscode from "vscode";
import type { Range } from "../shared/protocol";
import { queries } from "./server";

export function isQuery(document: vscode.TextDocument): boolean {
  return vscode.languages.match(queries, document) > 0;
}

export function nameOf(uri: vscode.Uri): string {
  return path.posix.basename(uri.path);
}

export function editorOf(uri: string): vscode.TextEditor | undefined {
  const editors = [vscode.window.activeTextEditor, ...vscode.window.visibleTextEditors];
  return editors.find((editor) => editor?.document.uri.toString() === uri);
}

/** Puts the cursor at the start of a range, in an editor that does not cover the given column. */
export async function reveal(
  uri: string,
  { start }: Range,
  { avoid, focus }: { avoid: vscode.ViewColumn | undefined; focus: boolean },
): Promise<void> {
  const target = vscode.Uri.parse(uri);
  const columns = [editorOf(target.toString()), ...vscode.window.visibleTextEditors].map((e) => e?.viewColumn);
  columns.push(...vscode.window.tabGroups.all.map((group) => group.viewColumn));
  const at = new vscode.Position(start.line, start.character);
  await vscode.window.showTextDocument(target, {
    viewColumn: columns.find((column) => column !== undefined && column !== avoid) ?? vscode.ViewColumn.Beside,
    selection: new vscode.Range(at, at),
    preserveFocus: !focus,
    preview: false, // or the model would take the place of the query's own tab
  });
}

/** Asks where to save what was made from a query. For plant.nj and "view.xmi" it suggests plant.view.xmi. */
export async function askWhereToSave(query: vscode.Uri, ending: string): Promise<vscode.Uri | undefined> {
  const folder =
    query.scheme === "file" ? vscode.Uri.joinPath(query, "..") : vscode.workspace.workspaceFolders?.[0]?.uri;
  const name = `${nameOf(query).replace(/\.nj$/, "")}.${ending}`;
  const extension = path.extname(name).slice(1);
  return vscode.window.showSaveDialog({
    defaultUri: folder && vscode.Uri.joinPath(folder, name),
    filters: { [extension.toUpperCase()]: [extension] },
  });
}
