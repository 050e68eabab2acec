// The table of one class, in which its objects are edited.

import { useEffect, useMemo, useState } from "preact/hooks";
import type { Link, PageRequest, Preview, Sort, Table, ViewObject } from "../../shared/protocol";
import { Empty, Icon, IconButton } from "../controls";
import { fetchPage, listen, send } from "../host";
import { count, number } from "../words";
import { CellEditor } from "./editor";
import { List } from "./list";
import { maxRows, usePages } from "./pages";
import { asTabbedText, isNumeric, nextSort } from "./rows";
import { Steps } from "./steps";
import { ValueText } from "./value";

const widestColumn = 40;

const origin = (object: ViewObject) => object.sources.map(({ label }) => label).join(", ");

/** Sizes a column by its first cells, so that it does not change while scrolling. Later names tend to be longer. */
function layOut(name: string, cells: string[], total: number) {
  const longest = Math.max(0, ...cells.map((text) => text.length)) + String(total).length - String(cells.length).length;
  const set = cells.filter(Boolean);
  return {
    class: set.length > 0 && set.every(isNumeric) ? "cell numeric" : "cell",
    style: { width: `${Math.min(widestColumn, Math.max(name.length + 5, longest)) + 3}ch` },
  };
}

interface Props {
  preview: Preview;
  table: Table;
  request: PageRequest;
  /** The row to go to. */
  wanted: Link | undefined;
  onFollow: (link: Link) => void;
}

export function ClassTable({ preview, table, request: filter, wanted, onFollow }: Props) {
  const [chosenSort, setSort] = useState<Sort>();
  const sort = table.features.some(({ name }) => name === chosenSort?.feature) ? chosenSort : undefined;
  const request = { ...filter, query: table.class, sort };
  const { total, at, onSight, failure } = usePages(preview, request);
  const [selected, setSelected] = useState(-1);
  const [column, setColumn] = useState(0);
  const [editing, setEditing] = useState(false);
  const [news, setNews] = useState<{ text: string; failed?: boolean }>();
  const layouts = useMemo(() => {
    const cells = (i: number) => table.rows.map(({ values }) => values[i]?.text ?? "");
    const made = layOut("made from", table.rows.map(origin), table.total);
    return [...table.columns.map((name, i) => layOut(name, cells(i), table.total)), made];
  }, [table]);

  useEffect(() => listen((message) => message.type === "edited" && setNews(message)), []);
  useEffect(() => {
    if (!wanted) return;
    void fetchPage({ ...request, find: wanted.key, limit: 0 }).then((page) => {
      if ("error" in page) return;
      setSelected(page.index ?? -1);
      document.querySelector<HTMLElement>("[role=grid]")?.focus();
    });
  }, [wanted]);

  const [object, feature] = [at(selected), table.features[column]];
  const value = object?.values[column];
  const refuse = (text: string) => setNews({ text, failed: true });
  const edit = () => {
    setNews(undefined);
    if (!object || !feature || !value) return;
    if (feature.notWritable) refuse(`${feature.name} cannot be written: ${feature.notWritable}.`);
    else if (value.tooLong) refuse("This value is too long to edit here. Enter goes to its source.");
    else if (feature.target)
      send({ type: "editReference", key: object.key, column: feature, links: value.links ?? [] });
    else setEditing(true);
  };
  const onEdited = (input?: string) => {
    setEditing(false);
    if (input === undefined || !object || !feature) return;
    send({ type: "edit", edit: { op: "set", object: object.key, feature: feature.name, value: { input } } });
  };
  const add = () =>
    table.notCreatable
      ? refuse(`No row can be added: ${table.notCreatable}.`)
      : send({ type: "addRow", class: table.class });
  const remove = () => {
    if (table.notDeletable) refuse(`No row can be deleted: ${table.notDeletable}.`);
    else if (object) send({ type: "edit", edit: { op: "delete", object: object.key } });
    else refuse("Select the row to delete.");
  };
  const copyRow = () => object && send({ type: "copy", text: asTabbedText(object) });
  const goTo = (index: number) => {
    setColumn(Math.max(0, Math.min(index, table.features.length)));
    setTimeout(() => document.querySelector(".current")?.scrollIntoView({ block: "nearest", inline: "nearest" }));
  };
  const [link] = value?.links ?? [];

  const order = sort?.descending ? "descending" : "ascending";
  const head = (
    <div class="row head" role="row" aria-rowindex={1}>
      <span class="mark" aria-hidden="true" />
      {table.features.map(({ name, type, notWritable }, i) => (
        <span key={name} role="columnheader" aria-sort={sort?.feature === name ? order : "none"} {...layouts[i]}>
          <button
            title={`${type}. ${notWritable ? `It cannot be written: ${notWritable}. ` : ""}Click to sort.`}
            onClick={() => setSort(nextSort(sort, name))}
          >
            {name}
            {notWritable && <Icon name="lock" />}
            {sort?.feature === name && <Icon name="chevron" />}
          </button>
        </span>
      ))}
      <span role="columnheader" {...layouts.at(-1)}>
        <span class="faint">made from</span>
      </span>
    </div>
  );
  const cells = (index: number, row: ViewObject) =>
    layouts.map((layout, i) => {
      const [each, isCurrent] = [row.values[i], index === selected && i === column];
      return (
        <span
          key={i}
          role="gridcell"
          aria-readonly={!each || table.features[i]?.notWritable !== undefined}
          title={each?.text ?? origin(row)}
          style={layout.style}
          class={isCurrent ? `${layout.class} current` : layout.class}
          onClick={() => setColumn(i)}
          onDblClick={edit}
        >
          {!each ? (
            <span class="faint">{origin(row)}</span>
          ) : isCurrent && editing && feature ? (
            <CellEditor column={feature} value={each} onDone={onEdited} />
          ) : (
            <ValueText value={each} onFollow={onFollow} />
          )}
        </span>
      );
    });
  return (
    <>
      <List
        role="grid"
        label={`Objects of ${table.class}`}
        count={Math.min(total ?? 0, maxRows)}
        objectAt={at}
        selected={selected}
        onSelect={setSelected}
        onSight={onSight}
        onFollow={onFollow}
        arrangement={JSON.stringify(request)}
        head={head}
        empty={
          table.total === 0 ? <Steps table={table} /> : total === 0 && <Empty>{failure ?? "No row matches."}</Empty>
        }
        aria={(index) => ({ role: "row", "aria-rowindex": index + 2 })}
        keys={{
          ArrowLeft: () => goTo(column - 1),
          ArrowRight: () => goTo(column + 1),
          Enter: link && (() => onFollow(link)),
          F2: edit,
          Insert: add,
          Delete: remove,
          "Mod+z": () => send({ type: "undo" }),
          "Mod+c": value && (() => send({ type: "copy", text: value.input ?? value.text })),
        }}
        render={(index) => {
          const row = at(index);
          return row && cells(index, row);
        }}
      />
      <div class="footnote actions">
        <IconButton icon="plus" label="Add a row (Insert)" onClick={add} />
        <IconButton icon="minus" label="Delete the row (Delete)" onClick={remove} />
        <IconButton icon="undo" label="Undo the last edit (Ctrl+Z)" onClick={() => send({ type: "undo" })} />
        <IconButton icon="copy" label="Copy the row" onClick={copyRow} />
        <IconButton
          icon="save"
          label="Export as CSV"
          onClick={() => send({ type: "exportTable", class: table.class })}
        />
        <span role="log" class={news?.failed ? "refusal" : "faint"}>
          {news?.text}
        </span>
        <span class="faint total">
          {total !== undefined && total < table.total && `${number(total)} of `}
          {count(table.total, "row")}
          {(total ?? 0) > maxRows && `, of which the first ${number(maxRows)} scroll`}
        </span>
      </div>
    </>
  );
}
