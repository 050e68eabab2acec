// A scrolling list that puts only the rows in sight on the page. The tree and the tables are made of it.

import type { ComponentChildren } from "preact";
import { useId, useLayoutEffect, useRef, useState } from "preact/hooks";
import { Empty, isShortcut } from "../controls";
import { send } from "../host";
import { useSize } from "../size";
import { Details } from "./details";
import type { Row } from "./rows";

const rowHeight = 22;
/** Rows beyond each edge, so that fast scrolling shows no gap. */
const spare = 20;

interface Props<R extends Row> {
  role: "tree" | "grid";
  label: string;
  rows: R[];
  /** The filter and the like. When one changes the list starts at the top, unlike for new data. */
  arrangement: unknown[];
  /** One row that stays at the top. */
  head?: ComponentChildren;
  /** What to say if there are no rows. */
  empty: string;
  render: (row: R) => ComponentChildren;
  aria: (row: R, index: number) => object;
  /** The keys that a kind of list adds. Each acts on the selected row, and returns the row to select. */
  keys?: Record<string, (row: R, next: R | undefined) => R | undefined>;
}

export function List<R extends Row>({ role, label, rows, arrangement, head, empty, render, aria, keys }: Props<R>) {
  const id = useId();
  const scroller = useRef<HTMLDivElement>(null);
  const room = useSize(scroller).height - (head ? rowHeight : 0);
  const [top, setTop] = useState(0);
  const [selectedKey, setSelectedKey] = useState<string>();
  const at = rows.findIndex((row) => row.key === selectedKey);
  const selected = rows[at];

  const keepInSight = (index: number) => {
    const element = scroller.current;
    if (!element || index < 0) return;
    element.scrollTop = Math.min(index * rowHeight, Math.max(element.scrollTop, (index + 1) * rowHeight - room));
  };
  // The details of a newly selected row take room from the list, and may cover that row.
  const roomBefore = useRef(room);
  useLayoutEffect(() => {
    const offset = at * rowHeight - (scroller.current?.scrollTop ?? 0);
    if (offset >= 0 && offset < roomBefore.current) keepInSight(at);
    roomBefore.current = room;
  }, [room]);
  useLayoutEffect(() => {
    scroller.current?.scrollTo({ top: 0 });
  }, arrangement);

  const select = (row: R | undefined) => {
    if (!row) return;
    setSelectedKey(row.key);
    keepInSight(rows.indexOf(row));
  };
  const reveal = (row: R | undefined, focus: boolean) => {
    const source = row?.object.sources[0];
    if (source) send({ type: "revealSource", source, focus });
  };
  const onKeyDown = (event: KeyboardEvent) => {
    if (event.target !== event.currentTarget || isShortcut(event)) return;
    const page = Math.max(1, Math.floor(room / rowHeight) - 1);
    const moves = {
      ArrowUp: at - 1,
      ArrowDown: at + 1,
      PageUp: at - page,
      PageDown: at + page,
      Home: 0,
      End: Infinity,
    };
    const move = (moves as Record<string, number>)[event.key];
    const own = keys?.[event.key];
    if (move !== undefined) select(rows[Math.max(0, Math.min(move, rows.length - 1))]);
    else if (event.key === "Enter" || event.key === " ") reveal(selected, event.key === "Enter");
    else if (event.key === "Escape") setSelectedKey(undefined);
    else if (own && selected) select(own(selected, rows[at + 1]));
    else return;
    event.preventDefault();
  };

  const inSight = Math.ceil(room / rowHeight);
  const first = Math.max(0, Math.min(Math.floor(top / rowHeight), rows.length - inSight) - spare);
  return (
    <>
      <div
        ref={scroller}
        class="scroller list"
        style={{ "--row": `${rowHeight}px` }}
        role={role}
        aria-label={label}
        aria-rowcount={head ? rows.length + 1 : undefined}
        aria-activedescendant={selected && `${id}-${at}`}
        tabIndex={0}
        onKeyDown={onKeyDown}
        onScroll={(event) => setTop(event.currentTarget.scrollTop)}
      >
        {head}
        <div class="rows" style={{ height: `${rows.length * rowHeight}px`, paddingTop: `${first * rowHeight}px` }}>
          {rows.slice(first, first + inSight + 2 * spare).map((row, i) => (
            <div
              key={row.key}
              id={`${id}-${first + i}`}
              class={`row ${row.object.change ?? ""}`}
              aria-selected={row === selected}
              aria-description={row.object.change}
              {...aria(row, first + i)}
              onClick={() => {
                select(row);
                reveal(row, false);
              }}
              onDblClick={() => reveal(row, true)}
            >
              <span class="mark" aria-hidden="true" title={row.object.change} />
              {render(row)}
            </div>
          ))}
        </div>
        {rows.length === 0 && <Empty>{empty}</Empty>}
      </div>
      {selected && <Details object={selected.object} />}
    </>
  );
}
