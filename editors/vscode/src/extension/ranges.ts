// Keeps ranges in step with edits that the server's results have not seen.

import type { Position, QueryRules, Range } from "../shared/protocol";

export interface Edit {
  range: Range;
  text: string;
}

function compare(a: Position, b: Position): number {
  return a.line - b.line || a.character - b.character;
}

/** Returns where a range lies after an edit. Text typed at either of its ends becomes part of it. */
export function shift(range: Range, edit: Edit): Range {
  const { start, end } = edit.range;
  const lines = edit.text.split(/\r\n|\r|\n/);
  const newEnd = {
    line: start.line + lines.length - 1,
    character: (lines.length > 1 ? 0 : start.character) + (lines.at(-1)?.length ?? 0),
  };
  const pushed = (p: Position): Position => {
    if (compare(p, end) <= 0) return newEnd;
    const character = p.line === end.line ? newEnd.character + p.character - end.character : p.character;
    return { line: p.line + newEnd.line - end.line, character };
  };
  return {
    start: compare(range.start, start) <= 0 ? range.start : pushed(range.start),
    end: compare(range.end, start) < 0 ? range.end : pushed(range.end),
  };
}

/** Returns the innermost written query at a position. */
export function queryAt<Q extends Pick<QueryRules, "range" | "implicit">>(queries: Q[], at: Position): Q | undefined {
  return queries
    .filter(({ range, implicit }) => !implicit && compare(range.start, at) <= 0 && compare(at, range.end) <= 0)
    .sort((a, b) => compare(b.range.start, a.range.start) || compare(a.range.end, b.range.end))[0];
}
