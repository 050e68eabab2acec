// Keeps the window's one preview panel.

import * as vscode from "vscode";
import type { Subject, Wish } from "../shared/messages";
import { Panel } from "./panel";
import type { Server } from "./server";

export const panelType = "neojoin.preview";

export class Previewer implements vscode.WebviewPanelSerializer<Subject | undefined> {
  private panel: Panel | undefined;

  constructor(
    private readonly server: Server,
    private readonly extension: vscode.Uri,
  ) {}

  /** The query in the panel, if the panel is the active editor. */
  get activeQuery(): string | undefined {
    return this.panel?.frame.active ? this.panel.subject.uri : undefined;
  }

  show(subject: Subject, wish: Wish, focus: boolean): void {
    if (this.panel) {
      const { frame } = this.panel;
      const coversQuery = frame.viewColumn === vscode.window.activeTextEditor?.viewColumn && !frame.active;
      frame.reveal(coversQuery ? vscode.ViewColumn.Beside : frame.viewColumn, !focus);
    }
    const place = { viewColumn: vscode.ViewColumn.Beside, preserveFocus: !focus };
    const create = () => vscode.window.createWebviewPanel(panelType, "", place, { retainContextWhenHidden: true });
    (this.panel ?? this.adopt(create(), subject)).show(subject, wish);
  }

  deserializeWebviewPanel(frame: vscode.WebviewPanel, subject: Subject | undefined): Promise<void> {
    if (subject && !this.panel) this.adopt(frame, subject);
    else frame.dispose();
    return Promise.resolve();
  }

  private adopt(frame: vscode.WebviewPanel, subject: Subject): Panel {
    frame.onDidDispose(() => (this.panel = undefined));
    return (this.panel = new Panel(frame, subject, this.server, this.extension));
  }
}
