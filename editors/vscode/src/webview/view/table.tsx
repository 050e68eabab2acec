import { useMemo, useState } from "preact/hooks";
import type { Table, ViewObject } from "../../shared/protocol";
import { Icon } from "../controls";
import { List } from "./list";
import { isNumeric, nextSorting, tableRows, type Sorting, type Test } from "./rows";

const widestColumn = 40;

const origin = (object: ViewObject) => object.sources.map(({ label }) => label).join(", ");

/** Sizes a column by all of its cells, so that it does not change while scrolling. */
function layOut(name: string, cells: string[]) {
  const characters = Math.min(widestColumn, Math.max(name.length + 3, ...cells.map((text) => text.length)));
  const set = cells.filter(Boolean);
  return {
    class: set.length > 0 && set.every(isNumeric) ? "cell numeric" : "cell",
    style: { width: `${characters + 3}ch` },
  };
}

export function ClassTable({ table, test }: { table: Table; test: Test | undefined }) {
  const [sorting, setSorting] = useState<Sorting>();
  const rows = useMemo(() => tableRows(table, sorting, test), [table, sorting, test]);
  const layouts = useMemo(() => {
    const cells = (column: number) => table.rows.map(({ values }) => values[column]?.text ?? "");
    return [...table.columns.map((name, i) => layOut(name, cells(i))), layOut("made from", table.rows.map(origin))];
  }, [table]);

  const order = sorting?.descending ? "descending" : "ascending";
  const head = (
    <div class="row head" role="row" aria-rowindex={1}>
      <span class="mark" aria-hidden="true" />
      {table.columns.map((name, i) => (
        <span key={name} role="columnheader" aria-sort={sorting?.column === name ? order : "none"} {...layouts[i]}>
          <button title={`Sort by ${name}`} onClick={() => setSorting(nextSorting(sorting, name))}>
            {name}
            {sorting?.column === name && <Icon name="chevron" />}
          </button>
        </span>
      ))}
      <span role="columnheader" {...layouts.at(-1)}>
        <span class="faint">made from</span>
      </span>
    </div>
  );
  return (
    <List
      role="grid"
      label={`Objects of ${table.class}`}
      rows={rows}
      arrangement={[test, sorting]}
      head={head}
      empty={table.total > 0 ? "No row matches." : `The view has no objects of ${table.class}.`}
      aria={(_, index) => ({ role: "row", "aria-rowindex": index + 2 })}
      render={({ object }) => (
        <>
          {object.values.map(({ feature, text, changed }, i) => (
            <span key={feature} role="gridcell" title={text} {...layouts[i]}>
              {changed ? <mark>{text || "unset"}</mark> : text}
            </span>
          ))}
          <span role="gridcell" title={origin(object)} {...layouts.at(-1)}>
            <span class="faint">{origin(object)}</span>
          </span>
        </>
      )}
    />
  );
}
