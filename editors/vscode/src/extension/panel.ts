// The preview panel: it joins the page to the server and to the editors.

import * as vscode from "vscode";
import type { FromPage, Subject, ToPage, Wish } from "../shared/messages";
import type { Page, Range, Written } from "../shared/protocol";
import { Editing } from "./editing";
import { messageOf } from "./errors";
import { Feed } from "./feed";
import { askWhereToSave, editorOf, isQuery, nameOf, reveal, tellWritten } from "./files";
import { Graphviz } from "./graphviz";
import { loadPage } from "./page";
import { browseMetamodels, chooseModels, describeNewRow, pickTarget } from "./pickers";
import { queryAt } from "./ranges";
import type { News, Server } from "./server";

export class Panel {
  private readonly graphviz: Graphviz;
  private readonly editing: Editing;
  private feed: Feed;
  /** Until the page has loaded, messages would be lost; it gets the subject and the wish when it has. */
  private ready = false;
  private wish: Wish | undefined;

  constructor(
    readonly frame: vscode.WebviewPanel,
    public subject: Subject,
    private readonly server: Server,
    extension: vscode.Uri,
  ) {
    this.graphviz = new Graphviz(vscode.Uri.joinPath(extension, "dist", "graphviz-worker.js").fsPath);
    this.editing = new Editing(server);
    this.feed = this.open(subject.uri);
    const listeners = vscode.Disposable.from(
      frame.webview.onDidReceiveMessage((message: FromPage) => {
        this.answer(message).catch((error: unknown) => vscode.window.showErrorMessage(messageOf(error)));
      }),
      server.onNews((news) => this.heed(news)),
      vscode.window.onDidChangeActiveTextEditor((editor) => {
        if (editor && isQuery(editor.document)) this.turnTo(editor.document.uri);
      }),
      vscode.window.onDidChangeTextEditorSelection(({ textEditor }) => this.followCursor(textEditor)),
      vscode.workspace.onDidChangeTextDocument(({ document, contentChanges }) => {
        if (this.shows(document.uri.toString())) for (const edit of contentChanges) this.feed.follow(edit);
      }),
    );
    frame.onDidDispose(() => {
      this.ready = false;
      vscode.Disposable.from(listeners, this.feed, this.graphviz).dispose();
    });
    frame.iconPath = vscode.Uri.joinPath(extension, "media", "icon.svg");
    loadPage(frame.webview, extension);
  }

  show(subject: Subject, wish?: Wish): void {
    if (!this.shows(subject.uri)) {
      this.feed.dispose();
      this.feed = this.open(subject.uri);
    }
    this.subject = subject;
    this.wish = this.ready ? undefined : wish;
    this.post({ type: "show", subject, wish });
    void this.load(wish?.query === undefined);
  }

  private open(uri: string): Feed {
    this.frame.title = `Preview ${nameOf(vscode.Uri.parse(uri))}`;
    return new Feed(uri, this.server, (message) => this.post(message));
  }

  private shows(uri: string): boolean {
    return uri === this.feed.uri;
  }

  private turnTo(query: vscode.Uri): void {
    if (!this.shows(query.toString())) this.show({ ...this.subject, uri: query.toString() });
  }

  private post(message: ToPage): void {
    if (this.ready) void this.frame.webview.postMessage(message);
  }

  /** Fetches the visible tab's result. The others are fetched when they are shown. */
  private async load(atCursor = false): Promise<void> {
    if (!this.ready) return;
    await this.feed.load(this.subject.tab);
    if (atCursor) this.followCursor(editorOf(this.feed.uri));
  }

  private heed(news: News): void {
    if (news.type === "started") {
      void this.load();
    } else if (news.type === "preview") {
      if (this.shows(news.preview.uri)) this.feed.deliver("view", news.preview);
    } else if (this.shows(news.uri) && this.subject.tab !== "view") {
      void this.load();
    }
  }

  private followCursor(editor: vscode.TextEditor | undefined): void {
    if (!editor || !this.shows(editor.document.uri.toString())) return;
    const { rules, viewType } = this.feed.results;
    const queries: { name: string; range: Range; implicit: boolean }[] | undefined =
      this.subject.tab === "viewType" ? viewType?.classes : rules?.queries;
    const query = queryAt(queries ?? [], editor.selection.active);
    if (query) this.post({ type: "cursor", query: query.name });
  }

  private async answer(message: FromPage): Promise<void> {
    const { rules, overlaps, view } = this.feed.results;
    const [{ server, editing, frame }, { uri }] = [this, this.feed];
    switch (message.type) {
      case "ready":
        this.ready = true;
        this.show(this.subject, this.wish);
        break;
      case "load":
        this.subject = { ...this.subject, tab: message.tab };
        await this.load(this.feed.results[message.tab] === undefined);
        break;
      case "revealSource":
        await reveal(message.source.uri, message.source.range, {
          query: uri,
          avoid: frame.viewColumn,
          focus: message.focus,
        });
        break;
      case "revealQuery":
        await this.revealInQuery(rules?.queries.find(({ name }) => name === message.query)?.range);
        break;
      case "revealOverlap":
        await this.revealInQuery(overlaps?.overlaps[message.index]?.ranges[message.side]);
        break;
      case "draw":
        this.post({ type: "answer", id: message.id, answer: await this.graphviz.draw(message.dot) });
        break;
      case "revealRange":
        await this.revealInQuery(message.range);
        break;
      case "page": {
        const page = server.run<Page>("neojoin.pageView", { uri, ...message.request });
        this.post({
          type: "answer",
          id: message.id,
          answer: await page.catch((error: unknown) => ({ error: messageOf(error) })),
        });
        break;
      }
      case "edit":
        await this.report(editing.apply(uri, message.edit));
        break;
      case "editReference": {
        const { key: object, column, links } = message;
        const change = await pickTarget(server, uri, column, links);
        if (change)
          await this.report(editing.apply(uri, { op: change.op, object, feature: column.name, value: change.value }));
        break;
      }
      case "addRow": {
        const table = view?.tables.find((each) => each.class === message.class);
        const edit = table && (await describeNewRow(server, uri, table));
        if (edit) await this.report(editing.apply(uri, edit));
        break;
      }
      case "undo":
        await this.report(editing.undo(uri, frame));
        break;
      case "copy":
        await vscode.env.clipboard.writeText(message.text);
        this.post({ type: "edited", text: "Copied." });
        break;
      case "exportTable":
        tellWritten(await server.run<Written>("neojoin.exportView", { uri, query: message.class, format: "csv" }));
        break;
      case "setParameters":
        await server.run("neojoin.setParameters", { uri, parameters: message.parameters });
        await this.load();
        break;
      case "chooseModels":
        await chooseModels(server, uri, message.models);
        await this.load();
        break;
      case "browse":
        await browseMetamodels(server, uri, frame.viewColumn);
        break;
      case "save": {
        const target = await askWhereToSave(vscode.Uri.parse(this.feed.uri), `${message.name}.svg`);
        if (target) await vscode.workspace.fs.writeFile(target, Buffer.from(message.svg));
        break;
      }
    }
  }

  /** Tells the outcome of an edit beside the table, where the user looks. */
  private async report(outcome: Promise<string | undefined>): Promise<void> {
    try {
      const text = await outcome;
      this.post({ type: "edited", text: text ?? "Nothing is changed." });
      if (text) await this.load();
    } catch (error) {
      this.post({ type: "edited", text: messageOf(error), failed: true });
    }
  }

  private async revealInQuery(range: Range | undefined): Promise<void> {
    if (range) await reveal(this.feed.uri, range, { query: this.feed.uri, avoid: this.frame.viewColumn, focus: true });
  }
}
