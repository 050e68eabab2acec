// The page's line to the extension.

import type { Drawn, FromPage, Paged, Subject, ToPage } from "../shared/messages";
import type { PageRequest } from "../shared/protocol";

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

function ask<T>(question: (id: number) => FromPage): Promise<T> {
  const id = ++lastId;
  return new Promise((resolve) => {
    const stop = listen((message) => {
      if (message.type !== "answer" || message.id !== id) return;
      stop();
      resolve(message.answer as T);
    });
    send(question(id));
  });
}

export function draw(dot: string): Promise<Drawn> {
  return ask((id) => ({ type: "draw", id, dot }));
}

export function fetchPage(request: PageRequest): Promise<Paged> {
  return ask((id) => ({ type: "page", id, request }));
}
