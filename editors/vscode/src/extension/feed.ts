// Fetches the results for one query, and passes on only the newest.

import type { ToPage } from "../shared/messages";
import { tabCommands, type Argument, type Results, type Tab } from "../shared/protocol";
import { messageOf } from "./errors";
import { shift, type Edit } from "./ranges";

export interface Supplier {
  run<T>(command: string, argument: Argument, signal: AbortSignal): Promise<T>;
  release(uri: string): void;
}

export class Feed {
  /** The latest results. Their ranges follow the edits made since. */
  readonly results: Partial<Results> = {};
  private readonly requests = new Map<Tab, AbortController>();

  constructor(
    readonly uri: string,
    private readonly supplier: Supplier,
    private readonly post: (message: ToPage) => void,
  ) {}

  async load(tab: Tab): Promise<void> {
    const request = new AbortController();
    this.requests.get(tab)?.abort();
    this.requests.set(tab, request);
    this.post({ type: "loading", tab });
    try {
      const result = await this.supplier.run<Results[Tab]>(tabCommands[tab], { uri: this.uri }, request.signal);
      if (!request.signal.aborted) this.deliver(tab, result);
    } catch (error) {
      if (!request.signal.aborted) this.post({ type: "failure", tab, message: messageOf(error) });
    }
    if (!request.signal.aborted) this.requests.delete(tab);
  }

  deliver<T extends Tab>(tab: T, result: Results[T]): void {
    this.results[tab] = result;
    this.post({ type: "result", tab, result });
  }

  follow(edit: Edit): void {
    for (const query of [...(this.results.rules?.queries ?? []), ...(this.results.viewType?.classes ?? [])]) {
      query.range = shift(query.range, edit);
    }
    for (const overlap of this.results.overlaps?.overlaps ?? []) {
      overlap.ranges = [shift(overlap.ranges[0], edit), shift(overlap.ranges[1], edit)];
    }
  }

  dispose(): void {
    for (const request of this.requests.values()) request.abort();
    this.supplier.release(this.uri);
  }
}
