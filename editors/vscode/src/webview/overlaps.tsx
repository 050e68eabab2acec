// The Overlaps tab.

import { useState } from "preact/hooks";
import type { Overlap, Overlaps } from "../shared/protocol";
import { Empty, Select, type Chosen } from "./controls";
import { send } from "./host";
import { count, number } from "./words";

export function OverlapsTab({ result, chosen, onChoose }: { result: Overlaps } & Chosen) {
  const { overlaps, stale } = result;
  if (overlaps.length === 0) {
    return <Empty>{stale ? "No overlaps are known." : "No queries overlap, so no rule has to skip an element."}</Empty>;
  }
  const names = [...new Set(overlaps.flatMap(({ queries }) => queries))];
  const query = names.find((name) => name === chosen);
  const shown = [...overlaps.entries()].filter(([, { queries }]) => query === undefined || queries.includes(query));
  return (
    <>
      <div class="toolbar">
        <Select
          label="Query"
          options={[["", "All queries"], ...names.map((name): [string, string] => [name, name])]}
          value={query}
          onChange={onChoose}
        />
        <span class="faint">{count(shown.length, "overlap")}</span>
      </div>
      <p class="caption faint">
        Both rules of a pair may read the same source elements. Whichever comes second skips those already translated.
      </p>
      <div class="scroller">
        <table class="overlaps">
          <thead>
            <tr>
              <th>Query</th>
              <th>Overlaps with</th>
              <th>Skip elements</th>
              <th class="numeric" title="How many objects of the loaded models both rules read">
                Shared
              </th>
            </tr>
          </thead>
          <tbody>
            {shown.map(([index, overlap]) => (
              <Row key={index} overlap={overlap} index={index} swap={overlap.queries[1] === query} />
            ))}
          </tbody>
        </table>
      </div>
    </>
  );
}

function Row({ overlap, index, swap }: { overlap: Overlap; index: number; swap: boolean }) {
  const { queries, rules, elements, shared, objects } = overlap;
  const sides: (0 | 1)[] = swap ? [1, 0] : [0, 1];
  const [open, setOpen] = useState(false);
  const more = (shared ?? 0) - objects.length;
  return (
    <>
      <tr>
        {sides.map((side) => (
          <td key={side}>
            <button class="link" title="Go to the query" onClick={() => send({ type: "revealOverlap", index, side })}>
              {queries[side]}
            </button>
            <wbr />
            <span class="faint">{suffix(rules[side], queries[side])}</span>
          </td>
        ))}
        <td>
          {elements.map((element) => (
            <code key={element} class="chip">
              {element}
            </code>
          ))}
        </td>
        <td class="numeric">
          {objects.length > 0 ? (
            <button class="link" title="List the objects" aria-expanded={open} onClick={() => setOpen(!open)}>
              {number(shared ?? 0)}
            </button>
          ) : shared === undefined ? (
            <span class="faint">unknown</span>
          ) : (
            number(shared)
          )}
        </td>
      </tr>
      {open && (
        <tr>
          <td colSpan={4} class="shared">
            {objects.map((source, i) => (
              <button key={i} class="link" onClick={() => send({ type: "revealSource", source, focus: false })}>
                {source.label}
              </button>
            ))}
            {more > 0 && <span class="faint">and {number(more)} more</span>}
          </td>
        </tr>
      )}
    </>
  );
}

/** Most rules are named after their query, which need not be said twice. */
function suffix(rule: string, query: string): string {
  return rule.startsWith(query) ? rule.slice(query.length) : ` ${rule}`;
}
