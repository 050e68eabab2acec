// Takes edits of a view to the server, asks what it leaves open, and saves the models.

import * as vscode from "vscode";
import type { Applied, Edit } from "../shared/protocol";
import { columnBeside, nameOf } from "./files";
import type { Server } from "./server";

/** The versions in which an edit has left its documents. */
type Step = Map<vscode.TextDocument, number>;

export class Editing {
  private history: Step[] = [];

  constructor(private readonly server: Server) {}

  /** Fails with the reason if the edit is refused. Returns what to tell, unless the user has thought better of it. */
  async apply(uri: string, edit: Edit): Promise<string | undefined> {
    const run = (options: object) => this.server.run<Applied>("neojoin.applyEdits", { uri, edits: [edit], ...options });
    const tried = await run({ dryRun: true, allowSideEffects: true });
    if (tried.choices.length > 0) {
      const choice = await vscode.window.showQuickPick(tried.choices, { title: tried.text.replace(/;.*/, "") });
      const into = choice?.members.into && { into: { ...edit.into, ...choice.members.into } };
      return choice && this.apply(uri, { ...edit, ...choice.members, ...into });
    }
    if (tried.code) throw new Error(tried.text);
    const allowSideEffects = tried.sideEffects.length > 0;
    if (allowSideEffects && !(await consents(tried))) return undefined;

    // With the documents open, the server can check their text before it edits them.
    await documentsOf(tried);
    const result = await run({ allowSideEffects });
    if (result.code) throw new Error(result.text);
    const documents = await documentsOf(result);
    await saveAll(documents);
    if (result.route === "disk") this.history = [];
    if (documents.length > 0) this.history.push(new Map(documents.map((document) => [document, document.version])));
    return result.text;
  }

  /** Has the editor undo the last edit. Its command needs one of the documents in front. */
  async undo(query: string, panel: vscode.WebviewPanel): Promise<string> {
    const step = this.history.at(-1);
    const [first] = step?.keys() ?? [];
    if (!step || !first) throw new Error("There is no edit to undo.");
    if ([...step].some(([document, version]) => document.isClosed || document.version !== version)) {
      throw new Error("A model has changed since that edit. Undo it in the model's own editor.");
    }
    await vscode.window.showTextDocument(first, { viewColumn: columnBeside(first.uri, query, panel.viewColumn) });
    await vscode.commands.executeCommand("undo");
    panel.reveal();
    if (first.version === step.get(first)) return "Nothing is undone.";
    await saveAll([...step.keys()]);
    this.history.pop();
    // Undoing counts as a version too.
    for (const earlier of this.history) {
      for (const [document, version] of step) {
        if (earlier.get(document) === version - 1) earlier.set(document, document.version);
      }
    }
    return "The edit is undone.";
  }
}

async function consents({ sideEffects }: Applied): Promise<boolean> {
  const detail = sideEffects.map(({ message }) => `• ${message}`).join("\n");
  const answer = await vscode.window.showWarningMessage(
    "This edit has side effects.",
    { modal: true, detail },
    "Apply",
  );
  return answer === "Apply";
}

function documentsOf({ route, files }: Applied): Promise<vscode.TextDocument[]> {
  const uris = route === "editor" ? files : [];
  return Promise.all(uris.map(async (uri) => vscode.workspace.openTextDocument(vscode.Uri.parse(uri))));
}

async function saveAll(documents: vscode.TextDocument[]): Promise<void> {
  await Promise.all(documents.map(async (document) => document.save()));
  const unsaved = documents.filter((document) => document.isDirty).map((document) => nameOf(document.uri));
  if (unsaved.length > 0) throw new Error(`The edit is made, but ${unsaved.join(" and ")} could not be saved.`);
}
