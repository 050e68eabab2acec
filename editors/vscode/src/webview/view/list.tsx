// A scrolling list that puts only the rows in sight on the page. The tree and the tables are made of it.

import type { ComponentChildren } from "preact";
import { useId, useLayoutEffect, useRef, useState } from "preact/hooks";
import type { Link, ViewObject } from "../../shared/protocol";
import { isShortcut } from "../controls";
import { send } from "../host";
import { useSize } from "../size";
import { Details } from "./details";
import { asTabbedText } from "./rows";

const rowHeight = 22;
/** Rows beyond each edge, so that fast scrolling shows no gap. */
const spare = 20;

interface Props {
  role: "tree" | "grid";
  label: string;
  count: number;
  /** Undefined for a row that has not come yet, or is no object. */
  objectAt: (index: number) => ViewObject | undefined;
  /** The index of the selected row, or -1. */
  selected: number;
  onSelect: (index: number) => void;
  onSight: (first: number, last: number) => void;
  onFollow: (link: Link) => void;
  /** The filter and the like. When that changes the list starts at the top, unlike for new data. */
  arrangement: string;
  /** One row that stays at the top. */
  head?: ComponentChildren;
  /** What to show if there are no rows. */
  empty: ComponentChildren;
  render: (index: number) => ComponentChildren;
  aria: (index: number) => object;
  /** The keys that a kind of list adds or replaces. "Mod+" stands for Ctrl or Cmd. */
  keys?: Record<string, (() => void) | undefined>;
}

export function List(props: Props) {
  const { role, label, count, objectAt, selected, onSelect, onSight, head } = props;
  const id = useId();
  const scroller = useRef<HTMLDivElement>(null);
  const room = useSize(scroller).height - (head ? rowHeight : 0);
  const [top, setTop] = useState(0);
  const current = objectAt(selected);

  const keepInSight = (index: number) => {
    const element = scroller.current;
    if (!element || index < 0) return;
    element.scrollTop = Math.min(index * rowHeight, Math.max(element.scrollTop, (index + 1) * rowHeight - room));
  };
  // The details of a newly selected row take room from the list, and may cover that row.
  const roomBefore = useRef(room);
  useLayoutEffect(() => {
    const offset = selected * rowHeight - (scroller.current?.scrollTop ?? 0);
    if (offset >= 0 && offset < roomBefore.current) keepInSight(selected);
    roomBefore.current = room;
  }, [room]);
  useLayoutEffect(() => scroller.current?.scrollTo({ top: 0 }), [props.arrangement]);
  useLayoutEffect(() => keepInSight(selected), [selected, selected < count]);

  const inSight = Math.max(0, Math.ceil(room / rowHeight));
  const first = Math.max(0, Math.min(Math.floor(top / rowHeight), count - inSight) - spare);
  const end = Math.min(count, first + inSight + 2 * spare);
  useLayoutEffect(() => onSight(first, end - 1));

  const reveal = (index: number, focus: boolean) => {
    const source = objectAt(index)?.sources[0];
    if (source) send({ type: "revealSource", source, focus });
  };
  const moveTo = (index: number) => () => {
    const within = Math.min(Math.max(0, index), count - 1);
    onSelect(within);
    keepInSight(within);
  };
  const page = Math.max(1, inSight - 2);
  const keys: Props["keys"] = {
    ArrowUp: moveTo(selected - 1),
    ArrowDown: moveTo(selected + 1),
    PageUp: moveTo(selected - page),
    PageDown: moveTo(selected + page),
    Home: moveTo(0),
    End: moveTo(Infinity),
    Enter: () => reveal(selected, true),
    " ": () => reveal(selected, false),
    Escape: () => onSelect(-1),
    "Mod+c": () => current && send({ type: "copy", text: asTabbedText(current) }),
  };
  const onKeyDown = (event: KeyboardEvent) => {
    const name = (isShortcut(event) ? "Mod+" : "") + event.key;
    const action = props.keys?.[name] ?? keys[name];
    if (event.target !== event.currentTarget || event.altKey || !action) return;
    event.preventDefault();
    event.stopPropagation();
    action();
  };

  return (
    <>
      <div
        ref={scroller}
        class="scroller list"
        style={{ "--row": `${rowHeight}px` }}
        role={role}
        aria-label={label}
        aria-rowcount={head ? count + 1 : undefined}
        aria-activedescendant={selected >= first && selected < end ? `${id}-${selected}` : undefined}
        tabIndex={0}
        onKeyDown={onKeyDown}
        onScroll={(event) => setTop(event.currentTarget.scrollTop)}
      >
        {head}
        <div class="rows" style={{ height: `${count * rowHeight}px`, paddingTop: `${first * rowHeight}px` }}>
          {Array.from({ length: end - first }, (_, i) => first + i).map((index) => (
            <div
              key={index}
              id={`${id}-${index}`}
              class={`row ${objectAt(index)?.change ?? ""}`}
              aria-selected={index === selected}
              aria-description={objectAt(index)?.change}
              {...props.aria(index)}
              onClick={() => {
                onSelect(index);
                reveal(index, false);
              }}
              onDblClick={() => role === "tree" && reveal(index, true)}
            >
              <span class="mark" aria-hidden="true" title={objectAt(index)?.change} />
              {props.render(index)}
            </div>
          ))}
        </div>
        {count === 0 && props.empty}
      </div>
      {current && <Details object={current} onFollow={props.onFollow} />}
    </>
  );
}
