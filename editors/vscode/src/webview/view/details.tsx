import { Fragment } from "preact";
import type { Link, ViewObject } from "../../shared/protocol";
import { send } from "../host";
import { ValueText } from "./value";

/** The selected object in full, with a link to each object that it was made from. */
export function Details({ object, onFollow }: { object: ViewObject; onFollow: (link: Link) => void }) {
  return (
    <aside class="details" aria-label="Selected object">
      <dl>
        <dt class="class">{object.class}</dt>
        <dd>
          <span class="faint">{object.sources.length > 0 ? "from" : "has no source object"}</span>
          {object.sources.map((source, i) => (
            <button
              key={i}
              class="link source"
              title={`${decodeURIComponent(source.uri.replace(/.*\//, ""))}:${source.range.start.line + 1}`}
              onClick={() => send({ type: "revealSource", source, focus: true })}
            >
              {source.label}
            </button>
          ))}
        </dd>
        {object.values.map((value) => (
          <Fragment key={value.feature}>
            <dt class="faint">{value.feature}</dt>
            <dd>
              <ValueText value={value} onFollow={onFollow} tabs />
            </dd>
          </Fragment>
        ))}
      </dl>
    </aside>
  );
}
