// The View tab: the tree, or the table of one class.

import { useState } from "preact/hooks";
import type { Changes, Link, Preview } from "../../shared/protocol";
import { Select, type Chosen } from "../controls";
import { number } from "../words";
import { Models, Parameters } from "./needs";
import { Steps } from "./steps";
import { ClassTable } from "./table";
import { Matches, Tree } from "./tree";

export function ViewTab({ preview, chosen, onChoose }: { preview: Preview } & Chosen) {
  const { tables, changes, parameters, choices } = preview;
  const [text, setText] = useState("");
  const [wantsChanges, setWantsChanges] = useState(false);
  const onlyChanges = wantsChanges && changes !== undefined;
  const request = { filter: text, changed: onlyChanges };
  const table = tables.find((each) => each.class === chosen);
  const [wanted, setWanted] = useState<Link>();
  const onFollow = (link: Link) => {
    setText("");
    setWantsChanges(false);
    setWanted({ ...link });
    onChoose(link.class);
  };
  const isFiltered = text !== "" || onlyChanges;
  const explained = tables.filter(({ steps }) => steps);
  return (
    <>
      {parameters.length > 0 && <Parameters parameters={parameters} />}
      {choices.map((choice) => (
        <Models key={choice.message} choice={choice} />
      ))}
      <div class="toolbar">
        <Select
          label="Tree or table"
          options={[
            ["", `Tree (${number(preview.total)})`],
            ...tables.map((each): [string, string] => [each.class, `${each.class} table (${number(each.total)})`]),
          ]}
          value={table?.class}
          onChange={(query) => {
            setWanted(undefined);
            onChoose(query);
          }}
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
      {table ? (
        <ClassTable
          key={table.class}
          {...{ preview, table, request, onFollow }}
          wanted={wanted?.class === table.class ? wanted : undefined}
        />
      ) : isFiltered && tables.length > 0 ? (
        <Matches {...{ preview, request, onFollow }} />
      ) : (
        <Tree {...{ preview, onFollow }} />
      )}
      {!table && !isFiltered && explained.length > 0 && (
        <div class="details">
          {explained.map((each) => (
            <Steps key={each.class} table={each} />
          ))}
        </div>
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
