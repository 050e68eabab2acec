// The View tab: the tree, or the table of one class.

import { useMemo, useState } from "preact/hooks";
import type { Changes, Preview } from "../../shared/protocol";
import { Select, type Chosen } from "../controls";
import { count, number } from "../words";
import { filter } from "./rows";
import { ClassTable } from "./table";
import { Tree } from "./tree";

export function ViewTab({ preview, chosen, onChoose }: { preview: Preview } & Chosen) {
  const { tree, tables, changes } = preview;
  const [text, setText] = useState("");
  const [wantsChanges, setWantsChanges] = useState(false);
  const onlyChanges = wantsChanges && changes !== undefined;
  const test = useMemo(() => filter(text, onlyChanges), [text, onlyChanges]);
  const table = tables.find((each) => each.class === chosen);
  const { total, cut } = table ?? preview;
  return (
    <>
      <div class="toolbar">
        <Select
          label="Tree or table"
          options={[
            ["", `Tree (${number(preview.total)})`],
            ...tables.map((each): [string, string] => [each.class, `${each.class} table (${number(each.total)})`]),
          ]}
          value={table?.class}
          onChange={onChoose}
        />
        <input
          type="search"
          placeholder="Filter"
          aria-label="Filter"
          value={text}
          onInput={(event) => setText(event.currentTarget.value)}
        />
        {changes && <Summary changes={changes} on={onlyChanges} onClick={() => setWantsChanges(!onlyChanges)} />}
      </div>
      {onlyChanges && changes.removed > 0 && <Removed changes={changes} />}
      {table ? <ClassTable key={table.class} table={table} test={test} /> : <Tree tree={tree} test={test} />}
      {cut > 0 && (
        <p class="footnote faint">
          Showing {number(total - cut)} of {count(total, "object")}. Filter and sorting see only these; an export has
          them all.
        </p>
      )}
    </>
  );
}

function Summary({ changes, on, onClick }: { changes: Changes; on: boolean; onClick: () => void }) {
  const kinds = (["added", "changed", "removed"] as const).filter((kind) => changes[kind] > 0);
  return (
    <button class="changes" aria-pressed={on} title="Show only what differs from the previous view" onClick={onClick}>
      {kinds.map((kind) => (
        <span key={kind} class={kind}>
          {number(changes[kind])} {kind}{" "}
        </span>
      ))}
    </button>
  );
}

function Removed({ changes: { removed, removedObjects } }: { changes: Changes }) {
  const more = removed - removedObjects.length;
  return (
    <ul class="gone" aria-label="Removed objects" tabIndex={0}>
      {removedObjects.map((object, i) => (
        <li key={i} class="removed">
          <span class="mark" aria-hidden="true" />
          <del>
            {object.class} {object.name}
          </del>
        </li>
      ))}
      {more > 0 && <li class="faint">and {number(more)} more</li>}
    </ul>
  );
}
