// Fetches the rows of a listing as they come into sight.

import { useEffect, useRef, useState } from "preact/hooks";
import type { PageRequest, Preview, ViewObject } from "../../shared/protocol";
import { fetchPage } from "../host";

const pageSize = 200;
/** A browser lays out no more than this many rows. */
export const maxRows = 1_400_000;
/** Pages that are this far out of sight are dropped. */
const keptPages = 10;

interface Loaded {
  request: string;
  total: number;
  pages: Map<number, { rows: ViewObject[]; of: Preview }>;
}

export interface Pages {
  /** Undefined until the first page has come. */
  total: number | undefined;
  failure: string | undefined;
  at: (index: number) => ViewObject | undefined;
  onSight: (first: number, last: number) => void;
}

/** The rows of an earlier preview or request stay until the new ones come, so that nothing flickers. */
export function usePages(preview: Preview, request: PageRequest): Pages {
  const [loaded, setLoaded] = useState<Loaded>();
  const [failure, setFailure] = useState<string>();
  const [sight, setSight] = useState<[number, number]>([0, 0]);
  const busy = useRef(false);
  const [turn, setTurn] = useState(0);
  const name = JSON.stringify(request);

  // One request at a time: typing and fast scrolling then skip what is no longer wanted.
  useEffect(() => {
    const isFresh = (page: number) => loaded?.request === name && loaded.pages.get(page)?.of === preview;
    const page = sight.find((each) => !isFresh(each));
    if (page === undefined || busy.current) return;
    busy.current = true;
    void fetchPage({ ...request, offset: page * pageSize, limit: pageSize }).then((answer) => {
      const { total, rows } = "error" in answer ? { total: 0, rows: [] } : answer;
      const near = [...(loaded?.request === name ? loaded.pages : [])].filter(([n]) => Math.abs(n - page) <= keptPages);
      busy.current = false;
      setFailure("error" in answer ? answer.error : undefined);
      setLoaded({ request: name, total, pages: new Map(near).set(page, { rows, of: preview }) });
      setTurn(turn + 1);
    });
  }, [preview, name, sight, turn]);

  return {
    total: loaded?.total,
    failure,
    at: (index) => loaded?.pages.get(Math.floor(index / pageSize))?.rows[index % pageSize],
    onSight: (first, last) => {
      const [from, to] = [Math.floor(first / pageSize), Math.floor(Math.max(first, last) / pageSize)];
      if (from !== sight[0] || to !== sight[1]) setSight([from, to]);
    },
  };
}
