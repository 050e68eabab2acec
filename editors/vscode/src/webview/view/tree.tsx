import { useLayoutEffect, useMemo, useState } from "preact/hooks";
import type { ViewObject } from "../../shared/protocol";
import { Icon } from "../controls";
import { List } from "./list";
import { treeRows, type Test, type TreeRow } from "./rows";

const none: ReadonlySet<string> = new Set();

export function Tree({ tree, test }: { tree: ViewObject[]; test: Test | undefined }) {
  // A filter opens everything, so that it hides no match. The user's own folds come back after it.
  const unfiltered = useState(none);
  const filtered = useState(none);
  useLayoutEffect(() => filtered[1](none), [test]);
  const [collapsed, setCollapsed] = test ? filtered : unfiltered;
  const rows = useMemo(() => treeRows(tree, collapsed, test), [tree, collapsed, test]);

  const toggle = (row: TreeRow) => {
    const next = new Set(collapsed);
    if (!next.delete(row.key)) next.add(row.key);
    setCollapsed(next);
    return row;
  };
  return (
    <List
      role="tree"
      label="Objects of the view"
      rows={rows}
      arrangement={[test]}
      empty={test ? "No object in the tree matches." : "There is no view yet."}
      aria={(row) => ({ role: "treeitem", "aria-level": row.depth + 1, "aria-expanded": row.expanded })}
      keys={{
        ArrowLeft: (row) => (row.expanded ? toggle(row) : row.parent),
        ArrowRight: (row, next) => (row.expanded === false ? toggle(row) : row.expanded && next),
      }}
      render={(row) => <Node row={row} onToggle={() => toggle(row)} />}
    />
  );
}

function Node({ row: { object, depth, expanded }, onToggle }: { row: TreeRow; onToggle: () => void }) {
  const onClick = (event: MouseEvent) => {
    if (expanded === undefined) return;
    event.stopPropagation();
    if (event.type === "click") onToggle();
  };
  // The name stands first, so the value that gives it need not be repeated.
  const naming = object.values.find(({ text }) => text === object.name || text === `"${object.name}"`);
  return (
    <>
      <span class="twistie" style={{ "--depth": depth }} onClick={onClick} onDblClick={onClick}>
        {expanded !== undefined && <Icon name="chevron" />}
      </span>
      <span class="node">
        {depth > 1 && <span class="faint">{object.feature}: </span>}
        <span class="class">{object.class}</span> <b>{naming?.changed ? <mark>{object.name}</mark> : object.name}</b>
        {object.values
          .filter((value) => value !== naming)
          .map(({ feature, text, changed }) => (
            <span key={feature} class="value">
              {" "}
              <span class="faint">{feature} =</span> {changed ? <mark>{text}</mark> : text}
            </span>
          ))}
      </span>
    </>
  );
}
