// The parts of the server's results that the extension uses. docs/protocol.md describes them.

export interface Position {
  line: number;
  character: number;
}

export interface Range {
  start: Position;
  end: Position;
}

export interface Argument {
  uri: string;
  query?: string;
  path?: string;
}

export interface Result {
  uri: string;
  stale: boolean;
  reason?: string;
}

export interface Preview extends Result {
  total: number;
  cut: number;
  tree: ViewObject[];
  tables: Table[];
  changes?: Changes;
}

export interface ViewObject {
  class: string;
  name: string;
  feature?: string;
  values: Value[];
  change?: "added" | "changed";
  sources: Source[];
  children?: ViewObject[];
}

export interface Value {
  feature: string;
  text: string;
  changed?: true;
}

export interface Source {
  uri: string;
  range: Range;
  label: string;
}

export interface Table {
  class: string;
  columns: string[];
  rows: ViewObject[];
  total: number;
  cut: number;
}

export interface Changes {
  added: number;
  removed: number;
  changed: number;
  removedObjects: { class: string; name: string }[];
}

export interface Rules extends Result {
  queries: QueryRules[];
}

export type RuleKind = "tgg" | "forward" | "backward";

export interface QueryRules extends Record<RuleKind, { text: string; dot: string }> {
  name: string;
  range: Range;
  implicit: boolean;
}

export interface Overlaps extends Result {
  overlaps: Overlap[];
}

export interface Overlap {
  queries: [string, string];
  ranges: [Range, Range];
  rules: [string, string];
  elements: string[];
  shared?: number;
}

export interface ViewType extends Result {
  dot: string;
}

export interface Written {
  target: string;
  text: string;
}

/** What each tab of the preview shows. */
export interface Results {
  view: Preview;
  rules: Rules;
  overlaps: Overlaps;
  viewType: ViewType;
}

export type Tab = keyof Results;

export const tabCommands: Record<Tab, string> = {
  view: "neojoin.previewView",
  rules: "neojoin.showRules",
  overlaps: "neojoin.showOverlaps",
  viewType: "neojoin.showViewType",
};

export const tabs = Object.keys(tabCommands) as Tab[];
