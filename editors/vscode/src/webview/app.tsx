// The page's frame: the tabs, and what stands above every result.

import type { ComponentChildren } from "preact";
import { useLayoutEffect, useReducer } from "preact/hooks";
import { tabs, type Result, type Tab } from "../shared/protocol";
import { Choice, Empty, IconButton } from "./controls";
import { listen, remember, send } from "./host";
import { OverlapsTab } from "./overlaps";
import { RulesTab } from "./rules";
import { blank, reduce, type State } from "./state";
import { ViewTab } from "./view/view";
import { ViewTypeTab } from "./viewtype";

const titles: Record<Tab, string> = { view: "View", rules: "Rules", overlaps: "Overlaps", viewType: "View type" };

export function App() {
  const [state, dispatch] = useReducer(reduce, blank);
  const { subject } = state;
  useLayoutEffect(() => {
    const stop = listen(dispatch);
    send({ type: "ready" });
    return stop;
  }, []);
  useLayoutEffect(() => {
    if (subject) remember(subject);
  }, [subject]);
  if (!subject) return null;

  const open = (tab: Tab) => {
    dispatch({ type: "show", subject: { ...subject, tab } });
    send({ type: "load", tab });
  };
  return (
    <>
      <header class={state.loading[subject.tab] ? "loading" : ""}>
        <Choice role="tablist" label="Preview" options={titles} value={subject.tab} onChange={open} />
        <IconButton icon="browse" label="Browse the metamodels" onClick={() => send({ type: "browse" })} />
        <IconButton icon="refresh" label="Refresh" onClick={() => open(subject.tab)} />
      </header>
      {/* Hidden tabs stay laid out, and so keep their scroll positions. */}
      <main key={subject.uri}>
        {tabs.map((tab) => (
          <section key={tab} role="tabpanel" aria-label={titles[tab]} inert={tab !== subject.tab}>
            <Notice failure={state.failures[tab]} result={state.results[tab]} />
            {content(tab, state, (query) => dispatch({ type: "choose", tab, query })) ??
              (state.failures[tab] === undefined && <Empty waiting>Computing…</Empty>)}
          </section>
        ))}
      </main>
    </>
  );
}

function content(tab: Tab, state: State, onChoose: (query: string | undefined) => void): ComponentChildren {
  const { view, rules, overlaps, viewType } = state.results;
  const choice = { chosen: state.chosen[tab], onChoose };
  switch (tab) {
    case "view":
      return view && <ViewTab preview={view} {...choice} />;
    case "rules":
      return rules && <RulesTab rules={rules} {...choice} />;
    case "overlaps":
      return overlaps && <OverlapsTab result={overlaps} {...choice} />;
    case "viewType":
      return viewType && <ViewTypeTab viewType={viewType} {...choice} />;
  }
}

function Notice({ failure, result }: { failure: string | undefined; result: Result | undefined }) {
  if (failure !== undefined) {
    return (
      <p class="notice error" role="alert">
        {failure}
      </p>
    );
  }
  if (!result?.stale) return null;
  return (
    <p class="notice" role="status">
      <strong>Not up to date.</strong> {result.reason}
    </p>
  );
}
