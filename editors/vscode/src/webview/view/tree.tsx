// The containment tree, and the flat list that a filter makes of it.

import { useEffect, useMemo, useRef, useState } from "preact/hooks";
import type { Link, PageRequest, Preview, ViewObject } from "../../shared/protocol";
import { Empty, Icon } from "../controls";
import { fetchPage } from "../host";
import { number } from "../words";
import { List } from "./list";
import { maxRows, usePages } from "./pages";
import { flatten, type Branch, type TreeRow } from "./rows";
import { ValueText } from "./value";

interface Props {
  preview: Preview;
  onFollow: (link: Link) => void;
}

const batch = 500;
const label = "Objects of the view";

export function Tree({ preview, onFollow }: Props) {
  const [toggled, setToggled] = useState<ReadonlySet<string>>(new Set());
  const [loaded, setLoaded] = useState(new Map<string, { objects: ViewObject[]; of: Preview }>());
  const [selectedId, setSelectedId] = useState<string>();
  const { rows, branches } = useMemo(
    () => flatten(preview.tree, toggled, (branch) => loaded.get(branch)?.objects ?? []),
    [preview, toggled, loaded],
  );

  const busy = useRef(false);
  const load = ({ id, parent, feature, given }: Branch, kept: ViewObject[], limit: number) => {
    if (busy.current) return;
    busy.current = true;
    void fetchPage({ parent: parent.key, feature, offset: given + kept.length, limit }).then((page) => {
      // If the view has changed meanwhile, the next preview starts again.
      if ("error" in page || page.rows.length === 0) return;
      busy.current = false;
      setLoaded((old) => new Map(old).set(id, { objects: kept.concat(page.rows), of: preview }));
    });
  };
  useEffect(() => {
    busy.current = false;
  }, [preview]);
  useEffect(() => {
    const stale = branches.find(({ id }) => (loaded.get(id)?.of ?? preview) !== preview);
    if (stale) load(stale, [], loaded.get(stale.id)?.objects.length ?? batch);
  }, [branches]);
  const onSight = (first: number, last: number) => {
    const rest = rows.slice(first, last + 1).find((row) => row.rest)?.rest;
    const known = rest && loaded.get(rest.id);
    if (rest && (known?.of ?? preview) === preview) load(rest, known?.objects ?? [], batch);
  };

  const selected = useMemo(() => rows.findIndex(({ id }) => id === selectedId), [rows, selectedId]);
  const row = rows[selected];
  const toggle = ({ id }: TreeRow) => {
    const next = new Set(toggled);
    if (!next.delete(id)) next.add(id);
    setToggled(next);
  };
  return (
    <List
      role="tree"
      label={label}
      count={rows.length}
      objectAt={(index) => rows[index]?.object}
      selected={selected}
      onSelect={(index) => setSelectedId(rows[index]?.id)}
      onSight={onSight}
      onFollow={onFollow}
      arrangement=""
      empty={<Empty>There is no view yet.</Empty>}
      aria={(i) => ({ role: "treeitem", "aria-level": (rows[i]?.depth ?? 0) + 1, "aria-expanded": rows[i]?.expanded })}
      keys={
        row && {
          ArrowLeft: () => (row.expanded ? toggle(row) : setSelectedId((row.parent ?? row).id)),
          ArrowRight: () =>
            row.expanded === false ? toggle(row) : row.expanded && setSelectedId(rows[selected + 1]?.id),
        }
      }
      render={(index) => {
        const each = rows[index];
        return each && <Node {...each} onToggle={() => toggle(each)} onFollow={onFollow} />;
      }}
    />
  );
}

export function Matches({ preview, request, onFollow }: Props & { request: PageRequest }) {
  const { total, at, onSight, failure } = usePages(preview, request);
  const [selected, setSelected] = useState(-1);
  return (
    <List
      role="tree"
      label={label}
      count={Math.min(total ?? 0, maxRows)}
      objectAt={at}
      selected={selected}
      onSelect={setSelected}
      onSight={onSight}
      onFollow={onFollow}
      arrangement={JSON.stringify(request)}
      empty={total === 0 && <Empty>{failure ?? "No object matches."}</Empty>}
      aria={() => ({ role: "treeitem", "aria-level": 1 })}
      render={(index) => <Node depth={0} object={at(index)} onFollow={onFollow} />}
    />
  );
}

type NodeProps = Omit<TreeRow, "id" | "parent"> & Pick<Props, "onFollow"> & { onToggle?: () => void };

function Node({ object, rest, depth, expanded, onToggle, onFollow }: NodeProps) {
  const onClick = (event: MouseEvent) => {
    if (expanded === undefined) return;
    event.stopPropagation();
    if (event.type === "click") onToggle?.();
  };
  // The name stands first, so the value that gives it need not be repeated.
  const naming = object?.values.find(({ text }) => text === object.name || text === `"${object.name}"`);
  return (
    <>
      <span class="twistie" style={{ "--depth": depth }} onClick={onClick} onDblClick={onClick}>
        {expanded !== undefined && <Icon name="chevron" />}
      </span>
      {rest && (
        <span class="faint">
          {number(rest.missing)} more in {rest.feature}…
        </span>
      )}
      {object && (
        <span class="node">
          {depth > 1 && <span class="faint">{object.feature}: </span>}
          <span class="class">{object.class}</span> <b>{naming?.changed ? <mark>{object.name}</mark> : object.name}</b>
          {object.values
            .filter((value) => value !== naming)
            .map((value) => (
              <span key={value.feature} class="value">
                {" "}
                <span class="faint">{value.feature} =</span> <ValueText value={value} onFollow={onFollow} />
              </span>
            ))}
        </span>
      )}
    </>
  );
}
