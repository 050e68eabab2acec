// What a query asks of the user before it can run.

import { useState } from "preact/hooks";
import type { ModelChoice, Parameter } from "../../shared/protocol";
import { send } from "../host";

export function Parameters({ parameters }: { parameters: Parameter[] }) {
  const [typed, setTyped] = useState<Record<string, string>>({});
  const submit = () => {
    if (Object.keys(typed).length > 0) send({ type: "setParameters", parameters: typed });
    setTyped({});
  };
  return (
    <div class="toolbar parameters" role="group" aria-label="Parameters">
      {parameters.map(({ name, type, isFile, literals, value }) => (
        <label key={name}>
          {name}
          <input
            placeholder={isFile ? `a file with a ${type}` : type}
            list={`values-${name}`}
            value={typed[name] ?? value ?? ""}
            onInput={(event) => setTyped({ ...typed, [name]: event.currentTarget.value })}
            onKeyDown={(event) => event.key === "Enter" && submit()}
          />
          <datalist id={`values-${name}`}>
            {literals.map((literal) => (
              <option key={literal} value={literal} />
            ))}
          </datalist>
        </label>
      ))}
      <button class="push" title="Remember the values in neojoin.toml" onClick={submit}>
        Apply
      </button>
    </div>
  );
}

export function Models({ choice: { message, candidates } }: { choice: ModelChoice }) {
  return (
    <div class="toolbar" role="group" aria-label={message}>
      {candidates.map(({ uri, label }) => (
        <button key={uri} class="push" onClick={() => send({ type: "chooseModels", models: [uri] })}>
          Use {label}
        </button>
      ))}
      <button class="push" title={message} onClick={() => send({ type: "chooseModels" })}>
        Choose instance models…
      </button>
    </div>
  );
}
