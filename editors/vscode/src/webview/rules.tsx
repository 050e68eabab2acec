// The Rules tab.

import { useState } from "preact/hooks";
import type { RuleKind, Rules } from "../shared/protocol";
import { Choice, Empty, IconButton, Select, type Chosen } from "./controls";
import { Diagram } from "./diagram/diagram";
import { send } from "./host";
import { Legend } from "./legend";

const kinds: Record<RuleKind, string> = { tgg: "TGG", forward: "Forward", backward: "Backward" };
const forms = { diagram: "Diagram", text: "Text" };

export function RulesTab({ rules, chosen, onChoose }: { rules: Rules } & Chosen) {
  const [kind, setKind] = useState<RuleKind>("tgg");
  const [form, setForm] = useState<keyof typeof forms>("diagram");
  const [rule, setRule] = useState<string>();
  const { queries } = rules;
  const query = queries.find((q) => q.name === chosen) ?? queries.find((q) => !q.implicit) ?? queries[0];
  if (!query) return <Empty>There are no rules yet.</Empty>;

  const names = [...query[kind].text.matchAll(/^\s*rule (.+)$/gm)].map(([, name = ""]) => name);
  const focus = names.find((name) => name === rule);
  const label = `${kinds[kind]} rules of ${query.name}`;
  return (
    <>
      <div class="toolbar">
        <Select
          label="Query"
          options={queries.map((q) => [q.name, q.implicit ? `${q.name} (implicit)` : q.name])}
          value={query.name}
          onChange={onChoose}
        />
        <Choice role="radiogroup" label="Kind of rules" options={kinds} value={kind} onChange={setKind} />
        <Choice role="radiogroup" label="Form" options={forms} value={form} onChange={setForm} />
        {!query.implicit && (
          <IconButton
            icon="code"
            label="Go to the query"
            onClick={() => send({ type: "revealQuery", query: query.name })}
          />
        )}
      </div>
      {form === "diagram" ? (
        <Diagram dot={query[kind].dot} name={`${query.name}.${kind}`} label={label} focus={focus} cause={focus} tall>
          <Select
            label="Rule"
            options={names.map((name) => [name, name])}
            value={focus ?? names[0]}
            onChange={setRule}
          />
        </Diagram>
      ) : (
        <pre key={label} class="scroller" tabIndex={0} role="document" aria-label={label}>
          {query[kind].text}
        </pre>
      )}
      {form === "diagram" && <Legend text={query[kind].text} />}
    </>
  );
}
