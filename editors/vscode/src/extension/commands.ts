// The commands of the palette, the menus and the code lenses.

import * as vscode from "vscode";
import { tabCommands, tabs, type Argument, type ViewType, type Written } from "../shared/protocol";
import { messageOf } from "./errors";
import { askWhereToSave, isQuery, tellWritten } from "./files";
import { browseMetamodels, chooseModels } from "./pickers";
import type { Previewer } from "./previewer";
import type { Server } from "./server";

// The client registers the server's commands itself, and only while it runs. So the palette has its own.
const serverCommands = {
  "neojoin.openView": tabCommands.view,
  "neojoin.openRules": tabCommands.rules,
  "neojoin.openOverlaps": tabCommands.overlaps,
  "neojoin.openViewType": tabCommands.viewType,
  "neojoin.writeView": "neojoin.exportView",
  "neojoin.writeViewType": "neojoin.generateViewType",
  "neojoin.writeTable": "csv",
  "neojoin.browse": "neojoin.showMetamodels",
};

export class Commands {
  constructor(
    private readonly server: Server,
    private readonly previewer: Previewer,
  ) {}

  register(): vscode.Disposable {
    return vscode.Disposable.from(
      vscode.commands.registerCommand("neojoin.restart", () => this.server.restart()),
      vscode.commands.registerCommand("neojoin.showOutput", () => this.server.output.show(true)),
      ...Object.entries(serverCommands).map(([name, command]) =>
        vscode.commands.registerCommand(name, async (clicked: unknown) => {
          const uri = clicked instanceof vscode.Uri ? clicked.toString() : this.activeQuery();
          if (uri !== undefined) await this.run(command, { uri }, true);
          else void vscode.window.showInformationMessage("Open a NeoJoin query (a .nj file on disk) first.");
        }),
      ),
    );
  }

  /** Runs one of the server's commands and shows its result. */
  async run(command: string, argument: Argument, focus: boolean): Promise<void> {
    const uri = vscode.Uri.parse(argument.uri);
    const tab = tabs.find((each) => tabCommands[each] === command);
    if (tab) {
      this.previewer.show({ uri: uri.toString(), tab }, { query: argument.query }, focus);
    } else {
      await this.act(command, uri, argument).catch(
        (error: unknown) => void vscode.window.showErrorMessage(messageOf(error)),
      );
    }
  }

  private async act(command: string, query: vscode.Uri, argument: Argument): Promise<void> {
    const uri = query.toString();
    if (command === "neojoin.showMetamodels") {
      await browseMetamodels(this.server, uri);
    } else if (command === "neojoin.chooseModels") {
      await chooseModels(this.server, uri, argument.models);
    } else if (command === "csv") {
      const { classes } = await this.server.run<ViewType>(tabCommands.viewType, { uri });
      const table = await vscode.window.showQuickPick(
        classes.map(({ name }) => name),
        { title: "Export as CSV" },
      );
      if (table !== undefined) await this.write("neojoin.exportView", query, undefined, table);
    } else {
      await this.write(command, query, argument.path);
    }
  }

  private activeQuery(): string | undefined {
    const document = vscode.window.activeTextEditor?.document;
    return this.previewer.activeQuery ?? (document && isQuery(document) ? document.uri.toString() : undefined);
  }

  private async write(command: string, query: vscode.Uri, path: string | undefined, table?: string): Promise<void> {
    const format = table === undefined ? undefined : "csv";
    if (path === undefined && query.scheme === "untitled") {
      path = (
        await askWhereToSave(query, format ?? (command === "neojoin.exportView" ? "view.xmi" : "view.ecore"))
      )?.toString();
      if (path === undefined) return;
    }
    tellWritten(await this.server.run<Written>(command, { uri: query.toString(), query: table, format, path }));
  }
}
