// Lays out diagrams in a thread of their own. A hard one then blocks neither
// the page nor other extensions, and the page's policy can forbid WebAssembly.

import { once } from "node:events";
import { Worker } from "node:worker_threads";
import type { Drawn } from "../shared/messages";
import { messageOf } from "./errors";

export class Graphviz {
  private worker: Worker | undefined;
  private queue: Promise<unknown> = Promise.resolve();
  private readonly disposal = new AbortController();

  constructor(
    private readonly script: string,
    private readonly patience = 30_000,
  ) {}

  draw(dot: string): Promise<Drawn> {
    const drawn = this.queue.then(() => this.drawNow(dot));
    this.queue = drawn;
    return drawn;
  }

  dispose(): void {
    this.disposal.abort();
    this.endWorker();
  }

  private async drawNow(dot: string): Promise<Drawn> {
    const timeout = AbortSignal.timeout(this.patience);
    try {
      this.disposal.signal.throwIfAborted();
      this.worker ??= new Worker(this.script);
      this.worker.postMessage(dot);
      const signal = AbortSignal.any([timeout, this.disposal.signal]);
      const [drawn] = (await once(this.worker, "message", { signal })) as [Drawn];
      return drawn;
    } catch (error) {
      this.endWorker();
      return { error: timeout.aborted ? `its layout takes more than ${this.patience / 1000} s` : messageOf(error) };
    }
  }

  private endWorker(): void {
    void this.worker?.terminate();
    this.worker = undefined;
  }
}
