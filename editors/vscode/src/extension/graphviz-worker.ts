// Answers each DOT text with its drawing.

import { parentPort } from "node:worker_threads";
import { instance } from "@viz-js/viz";
import type { Drawn } from "../shared/messages";

const graphviz = instance();

async function draw(dot: string): Promise<Drawn> {
  const result = (await graphviz).render(dot, { format: "svg" });
  if (result.status === "success") return { svg: result.output };
  return { error: result.errors.map(({ message }) => message).join("; ") || "there is no graph" };
}

// A crash of Graphviz is left unhandled: it ends this thread, and the next drawing gets a new one.
parentPort?.on("message", (dot: string) => void draw(dot).then((drawn) => parentPort?.postMessage(drawn)));
