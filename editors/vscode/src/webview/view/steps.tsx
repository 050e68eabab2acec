import type { Table } from "../../shared/protocol";
import { Empty } from "../controls";
import { send } from "../host";

/** Tells where the rows of an empty class get lost. */
export function Steps({ table: { class: name, steps } }: { table: Table }) {
  if (!steps) return <Empty>The view has no objects of {name}.</Empty>;
  const culprit = steps.find(({ left }) => left === 0);
  return (
    <div class="steps">
      <p>
        The view has no objects of <span class="class">{name}</span>.
      </p>
      <ol>
        {steps.map((step, i) => (
          <li key={i}>
            <button class="link" onClick={() => send({ type: "revealRange", range: step.range })}>
              <code>{step.clause}</code>
            </button>{" "}
            {step === culprit ? <b>{step.text}</b> : <span class="faint">{step.text}</span>}
          </li>
        ))}
      </ol>
      {(steps.at(-1)?.left ?? 0) > 0 && <p>Its “limit” or “if referenced” drops the rest.</p>}
    </div>
  );
}
