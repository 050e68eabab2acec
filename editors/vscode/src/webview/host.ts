// The page's line to the extension.

import type { Drawn, FromPage, Subject, ToPage } from "../shared/messages";

const api = acquireVsCodeApi<Subject>();

export function send(message: FromPage): void {
  api.postMessage(message);
}

export function remember(subject: Subject): void {
  api.setState(subject);
}

/** Returns how to stop listening. */
export function listen(listener: (message: ToPage) => void): () => void {
  const receive = (event: MessageEvent<ToPage>) => listener(event.data);
  window.addEventListener("message", receive);
  return () => window.removeEventListener("message", receive);
}

let lastId = 0;

export function draw(dot: string): Promise<Drawn> {
  const id = ++lastId;
  return new Promise((resolve) => {
    const stop = listen((message) => {
      if (message.type !== "drawn" || message.id !== id) return;
      stop();
      resolve(message.drawn);
    });
    send({ type: "draw", id, dot });
  });
}
