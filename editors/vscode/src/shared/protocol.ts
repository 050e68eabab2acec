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
  format?: "csv";
  models?: string[];
}

export interface Sort {
  feature: string;
  descending: boolean;
}

export interface PageRequest {
  query?: string;
  filter?: string;
  sort?: Sort;
  changed?: boolean;
  offset?: number;
  limit?: number;
  parent?: string;
  feature?: string;
  find?: string;
}

export interface Page {
  total: number;
  rows: ViewObject[];
  index?: number;
}

export interface Edit {
  op: "set" | "add" | "remove" | "create" | "delete";
  object?: string;
  feature?: string;
  value?: unknown;
  class?: string;
  values?: Record<string, unknown>;
  into?: Record<string, string>;
  sources?: string[];
}

export interface Applied {
  code?: string;
  text: string;
  route?: "editor" | "disk";
  files: string[];
  sideEffects: { message: string }[];
  choices: { label: string; members: Partial<Edit> }[];
}

export interface Metamodels {
  metamodels: { uri: string; imported: boolean }[];
  classes: { name: string; abstract: boolean; withSubclasses?: number }[];
  uncounted?: string;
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
  parameters: Parameter[];
  choices: ModelChoice[];
}

export interface Parameter {
  name: string;
  type: string;
  isFile: boolean;
  literals: string[];
  value?: string;
}

export interface ModelChoice {
  message: string;
  candidates: { uri: string; label: string }[];
}

export interface ViewObject {
  key: string;
  class: string;
  name: string;
  feature?: string;
  values: Value[];
  change?: "added" | "changed";
  sources: Source[];
  children?: ViewObject[];
  contents?: { feature: string; total: number }[];
}

export interface Value {
  feature: string;
  text: string;
  changed?: true;
  input?: string;
  tooLong?: true;
  links?: Link[];
}

export interface Link {
  key: string;
  class: string;
  text: string;
}

export interface Column {
  name: string;
  type: string;
  many: boolean;
  target?: string;
  literals?: string[];
  notWritable?: string;
}

export interface Source {
  uri: string;
  range: Range;
  label: string;
}

export interface Table {
  class: string;
  columns: string[];
  features: Column[];
  notCreatable?: string;
  notDeletable?: string;
  steps?: { clause: string; range: Range; left: number; text: string }[];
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
  objects: Source[];
}

export interface ViewType extends Result {
  dot: string;
  classes: { name: string; range: Range; implicit: boolean; dot: string }[];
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
