import * as vscode from "vscode";
import { Commands } from "./commands";
import { panelType, Previewer } from "./previewer";
import { Server } from "./server";

let running: Server | undefined;

export function activate(context: vscode.ExtensionContext): void {
  const server: Server = new Server(context.extensionPath, (command, arg) => commands.run(command, arg, false));
  const previewer = new Previewer(server, context.extensionUri);
  const commands = new Commands(server, previewer);
  context.subscriptions.push(
    commands.register(),
    vscode.window.registerWebviewPanelSerializer(panelType, previewer),
    vscode.workspace.onDidChangeConfiguration((change) => {
      if (change.affectsConfiguration("neojoin.server.path")) void server.restart();
    }),
    vscode.workspace.onDidGrantWorkspaceTrust(() => {
      if (vscode.workspace.getConfiguration("neojoin").get("server.path")) void server.restart();
    }),
  );
  running = server;
  void server.restart();
}

export async function deactivate(): Promise<void> {
  await running?.close();
}
