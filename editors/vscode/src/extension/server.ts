// Starts, restarts and talks to the language server.

import { homedir } from "node:os";
import * as vscode from "vscode";
import { ExecuteCommandRequest, LanguageClient, State, type StaticFeature } from "vscode-languageclient/node";
import type { Argument, Preview } from "../shared/protocol";
import { messageOf } from "./errors";
import { followModels } from "./models";
import { findProgram, type Program } from "./program";

/** The documents that the server can analyse: it reads their models from disk. */
export const queries = ["file", "untitled"].map((scheme) => ({ language: "neojoin", scheme }));

export type News = { type: "started" } | { type: "changed"; uri: string } | { type: "preview"; preview: Preview };

const ownPreview: StaticFeature = {
  fillClientCapabilities(capabilities) {
    capabilities.experimental = { ...(capabilities.experimental as object | undefined), neojoinPreview: true };
  },
  getState: () => ({ kind: "static" }),
  initialize: () => undefined,
  clear: () => undefined,
};

export class Server {
  readonly output = vscode.window.createOutputChannel("NeoJoin", { log: true });
  private readonly status = vscode.languages.createLanguageStatusItem("neojoin.server", queries);
  private readonly news = new vscode.EventEmitter<News>();
  readonly onNews = this.news.event;

  private client: LanguageClient | undefined;
  private models: vscode.Disposable | undefined;
  /** The latest start or stop. Each waits for the one before. */
  private settled = Promise.resolve();

  /** @param onLens takes the server's commands, which code lenses carry. */
  constructor(
    private readonly extension: string,
    private readonly onLens: (command: string, argument: Argument) => Promise<void>,
  ) {
    this.status.name = "NeoJoin Server";
  }

  /** Starts the server, after stopping one that runs. A failure is told to the user, not to the caller. */
  restart(): Promise<void> {
    this.settled = this.settled.then(async () => {
      await this.stop();
      await this.start().catch((error: unknown) => void this.explain(messageOf(error)));
    });
    return this.settled;
  }

  async run<T>(command: string, argument: object, signal?: AbortSignal): Promise<T> {
    await this.settled;
    signal?.throwIfAborted();
    if (this.client?.state !== State.Running) {
      throw new Error('The NeoJoin server is not running. Run "NeoJoin: Restart Server" to start it or see why.');
    }
    const cancellation = new vscode.CancellationTokenSource();
    signal?.addEventListener("abort", () => cancellation.cancel());
    const params = { command, arguments: [argument] };
    return (await this.client.sendRequest(ExecuteCommandRequest.type, params, cancellation.token)) as T;
  }

  /** Tells the server that nothing of a query is shown any more. */
  release(uri: string): void {
    if (this.client?.state !== State.Running) return;
    this.client.sendNotification("neojoin/closePreview", { uri }).catch((error: unknown) => this.log(error));
  }

  async close(): Promise<void> {
    await (this.settled = this.settled.then(() => this.stop()));
    vscode.Disposable.from(this.status, this.news, this.output).dispose();
  }

  private async start(): Promise<void> {
    const program = await findProgram({
      setting: vscode.workspace.getConfiguration("neojoin").get<string | null>("server.path") ?? "",
      extension: this.extension,
      home: homedir(),
      workspace: vscode.workspace.workspaceFolders?.[0]?.uri.fsPath,
      trusted: vscode.workspace.isTrusted,
      searchPath: process.env.PATH ?? "",
      platform: process.platform,
    });
    this.output.info(`Starting ${program.path}, version ${program.version}`);
    this.client = this.connect(program);
    await this.client.start();
  }

  private connect(program: Program): LanguageClient {
    const client = new LanguageClient(
      "neojoin",
      "NeoJoin",
      { command: program.path, args: ["lsp"] },
      {
        documentSelector: queries,
        outputChannel: this.output,
        middleware: { executeCommand: (command, [argument]) => this.onLens(command, argument as Argument) },
      },
    );
    client.registerFeature(ownPreview);
    client.onNotification("neojoin/preview", (preview: Preview) => this.news.fire({ type: "preview", preview }));
    client.onNotification("neojoin/changed", ({ uri }: Argument) => this.news.fire({ type: "changed", uri }));
    client.onDidChangeState(({ newState }) => {
      this.showState(newState, program.version);
      this.models?.dispose();
      this.models = newState === State.Running ? followModels(client) : undefined;
      if (newState === State.Running) this.news.fire({ type: "started" });
    });
    return client;
  }

  private async stop(): Promise<void> {
    const client = this.client;
    this.client = undefined;
    await client?.dispose().catch((error: unknown) => this.log(error));
  }

  private showState(state: State, version = ""): void {
    const up = state === State.Running || state === State.Starting;
    this.status.busy = state === State.Starting;
    this.status.text = up ? `NeoJoin ${version}` : "The NeoJoin server is not running";
    this.status.severity = up ? vscode.LanguageStatusSeverity.Information : vscode.LanguageStatusSeverity.Error;
    this.status.command = up
      ? { title: "Show Output", command: "neojoin.showOutput" }
      : { title: "Restart", command: "neojoin.restart" };
  }

  private async explain(problem: string): Promise<void> {
    this.output.error(problem);
    this.showState(State.StartFailed);
    const choice = await vscode.window.showErrorMessage(problem, "Open Settings", "Try Again");
    if (choice === "Try Again") await this.restart();
    if (choice === "Open Settings") {
      await vscode.commands.executeCommand("workbench.action.openSettings", "neojoin.server.path");
    }
  }

  private log(error: unknown): void {
    this.output.warn(messageOf(error));
  }
}
