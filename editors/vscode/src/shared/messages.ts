// What the extension and the preview's page tell each other.

import type { Column, Edit, Link, Page, PageRequest, Range, Results, Source, Tab } from "./protocol";

/** What the panel shows. The page stores it, so that it outlasts a reload of the window. */
export interface Subject {
  uri: string;
  tab: Tab;
}

export type Drawn = { svg: string } | { error: string };

export type Paged = Page | { error: string };

/** A request for one class of the view type, or for all of them. */
export interface Wish {
  query: string | undefined;
}

export type ToPage =
  | { type: "show"; subject: Subject; wish?: Wish }
  | { type: "loading"; tab: Tab }
  | { type: "result"; tab: Tab; result: Results[Tab] }
  | { type: "failure"; tab: Tab; message: string }
  | { type: "cursor"; query: string }
  | { type: "edited"; text: string; failed?: boolean }
  | { type: "answer"; id: number; answer: Drawn | Paged };

export type FromPage =
  | { type: "ready" }
  | { type: "load"; tab: Tab }
  | { type: "revealSource"; source: Source; focus: boolean }
  | { type: "revealQuery"; query: string }
  | { type: "revealOverlap"; index: number; side: 0 | 1 }
  | { type: "revealRange"; range: Range }
  | { type: "draw"; id: number; dot: string }
  | { type: "page"; id: number; request: PageRequest }
  | { type: "edit"; edit: Edit }
  | { type: "editReference"; key: string; column: Column; links: Link[] }
  | { type: "addRow"; class: string }
  | { type: "undo" }
  | { type: "copy"; text: string }
  | { type: "exportTable"; class: string }
  | { type: "setParameters"; parameters: Record<string, string> }
  | { type: "chooseModels"; models?: string[] }
  | { type: "browse" }
  | { type: "save"; name: string; svg: string };
