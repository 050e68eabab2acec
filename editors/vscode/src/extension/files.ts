// What the extension does with the user's files: showing a place, and choosing where to write.

import path from "node:path";
import * as vscode from "vscode";
import type { Range, Written } from "../shared/protocol";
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

/** Returns the column for a file: the one that shows it, else one that holds neither the query nor the panel. */
export function columnBeside(file: vscode.Uri, query: string, panel: vscode.ViewColumn | undefined): vscode.ViewColumn {
  const groups = vscode.window.tabGroups.all;
  const holdsQuery = ({ input }: vscode.Tab) => input instanceof vscode.TabInputText && input.uri.toString() === query;
  const own = editorOf(query)?.viewColumn ?? groups.find(({ tabs }) => tabs.some(holdsQuery))?.viewColumn;
  const columns = [editorOf(file.toString())?.viewColumn, own, ...groups.map((group) => group.viewColumn)];
  const fits = (column?: vscode.ViewColumn) =>
    column !== undefined && column !== panel && (column !== own || file.toString() === query);
  const { Two, Three, Beside } = vscode.ViewColumn;
  return [...columns, Two, Three].find(fits) ?? Beside;
}

/** Puts the cursor at the start of a range, in an editor that covers neither the query nor the column to avoid. */
export async function reveal(
  uri: string,
  { start }: Range,
  { query, avoid, focus }: { query: string; avoid: vscode.ViewColumn | undefined; focus: boolean },
): Promise<void> {
  const target = vscode.Uri.parse(uri);
  const at = new vscode.Position(start.line, start.character);
  await vscode.window.showTextDocument(target, {
    viewColumn: columnBeside(target, query, avoid),
    selection: new vscode.Range(at, at),
    preserveFocus: !focus,
    preview: target.toString() !== query,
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

export function tellWritten(written: Written): void {
  void vscode.window.showInformationMessage(written.text, "Open").then(async (choice) => {
    if (choice) await vscode.commands.executeCommand("vscode.open", vscode.Uri.parse(written.target));
  });
}
