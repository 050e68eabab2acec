// What the page knows, and how messages change it.

import type { Subject, ToPage } from "../shared/messages";
import type { Results, Tab } from "../shared/protocol";

export interface State {
  subject?: Subject;
  results: Partial<Results>;
  loading: Partial<Record<Tab, boolean>>;
  failures: Partial<Record<Tab, string>>;
  /** The class of the view type that each tab is about. */
  chosen: Partial<Record<Tab, string>>;
}

export type Action = ToPage | { type: "choose"; tab: Tab; query: string | undefined };

export const blank: State = { results: {}, loading: {}, failures: {}, chosen: {} };

export function reduce(state: State, action: Action): State {
  switch (action.type) {
    case "show": {
      const { subject, wish } = action;
      const next = { ...(subject.uri === state.subject?.uri ? state : blank), subject };
      return wish ? choose(next, subject.tab, wish.query) : next;
    }
    case "loading":
      return { ...state, loading: { ...state.loading, [action.tab]: true } };
    case "result":
      return { ...settle(state, action.tab), results: { ...state.results, [action.tab]: action.result } };
    case "failure":
      return settle(state, action.tab, action.message);
    case "cursor":
      return choose(state, state.subject?.tab === "viewType" ? "viewType" : "rules", action.query);
    case "choose":
      return choose(state, action.tab, action.query);
    case "answer":
    case "edited":
      return state;
  }
}

function choose(state: State, tab: Tab, query: string | undefined): State {
  return state.chosen[tab] === query ? state : { ...state, chosen: { ...state.chosen, [tab]: query } };
}

function settle(state: State, tab: Tab, failure?: string): State {
  return { ...state, loading: { ...state.loading, [tab]: false }, failures: { ...state.failures, [tab]: failure } };
}
