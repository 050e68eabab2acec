// The preview panel: it joins the page to the server and to the editors.

import * as vscode from "vscode";
import type { FromPage, Subject, ToPage, Wish } from "../shared/messages";
import type { Range } from "../shared/protocol";
import { messageOf } from "./errors";
import { Feed } from "./feed";
import { askWhereToSave, editorOf, isQuery, nameOf, reveal } from "./files";
import { Graphviz } from "./graphviz";
import { loadPage } from "./page";
import { queryAt } from "./ranges";
import type { News, Server } from "./server";

export class Panel {
  private readonly graphviz: Graphviz;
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
    const query = queryAt(this.feed.results.rules?.queries ?? [], editor.selection.active);
    if (query) this.post({ type: "cursor", query: query.name });
  }

  private async answer(message: FromPage): Promise<void> {
    const { rules, overlaps } = this.feed.results;
    switch (message.type) {
      case "ready":
        this.ready = true;
        this.show(this.subject, this.wish);
        break;
      case "load":
        this.subject = { ...this.subject, tab: message.tab };
        await this.load(rules === undefined);
        break;
      case "revealSource":
        await reveal(message.source.uri, message.source.range, { avoid: this.frame.viewColumn, focus: message.focus });
        break;
      case "revealQuery":
        await this.revealInQuery(rules?.queries.find(({ name }) => name === message.query)?.range);
        break;
      case "revealOverlap":
        await this.revealInQuery(overlaps?.overlaps[message.index]?.ranges[message.side]);
        break;
      case "draw":
        this.post({ type: "drawn", id: message.id, drawn: await this.graphviz.draw(message.dot) });
        break;
      case "save": {
        const target = await askWhereToSave(vscode.Uri.parse(this.feed.uri), `${message.name}.svg`);
        if (target) await vscode.workspace.fs.writeFile(target, Buffer.from(message.svg));
        break;
      }
    }
  }

  private async revealInQuery(range: Range | undefined): Promise<void> {
    if (range) await reveal(this.feed.uri, range, { avoid: this.frame.viewColumn, focus: true });
  }
}
