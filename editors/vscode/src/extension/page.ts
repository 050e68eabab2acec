import { randomUUID } from "node:crypto";
import * as vscode from "vscode";

/** Fills a webview with the preview's page, which can load its one script and style sheet and nothing else. */
export function loadPage(webview: vscode.Webview, extension: vscode.Uri): void {
  const folder = vscode.Uri.joinPath(extension, "dist", "webview");
  const address = (name: string) => webview.asWebviewUri(vscode.Uri.joinPath(folder, name)).toString();
  const nonce = randomUUID().replaceAll("-", "");
  const policy = [
    "default-src 'none'",
    `script-src 'nonce-${nonce}'`,
    `style-src ${webview.cspSource}`,
    "base-uri 'none'",
    "form-action 'none'",
  ];
  webview.options = { enableScripts: true, enableForms: false, localResourceRoots: [folder] };
  webview.html = `<!doctype html>
<html lang="en">
  <head>
    <meta charset="utf-8">
    <meta http-equiv="Content-Security-Policy" content="${policy.join("; ")}">
    <meta name="viewport" content="width=device-width, initial-scale=1">
    <title>NeoJoin preview</title>
    <link rel="stylesheet" href="${address("style.css")}">
    <script defer nonce="${nonce}" src="${address("main.js")}"></script>
  </head>
  <body></body>
</html>`;
}
