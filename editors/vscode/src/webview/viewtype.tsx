// The View type tab.

import { useState } from "preact/hooks";
import type { ViewType } from "../shared/protocol";
import { Choice, Empty, Select, type Chosen } from "./controls";
import { Diagram } from "./diagram/diagram";

const extents = { near: "Neighbours", all: "All" };
/** More classes than these are hard to read at once. */
const few = 8;

export function ViewTypeTab({ viewType: { dot, classes }, chosen, onChoose }: { viewType: ViewType } & Chosen) {
  const [wanted, setWanted] = useState<keyof typeof extents>();
  const centre = classes.find(({ name }) => name === chosen) ?? classes.find(({ implicit }) => !implicit) ?? classes[0];
  if (!centre) return <Empty>There is no view type yet.</Empty>;

  const extent = wanted ?? (classes.length > few ? "near" : "all");
  const shown = extent === "all" ? { dot, name: "viewtype" } : { dot: centre.dot, name: `${centre.name}.viewtype` };
  return (
    <Diagram {...shown} label="Class diagram of the view type" focus={centre.name} cause={chosen}>
      <Select label="Class" options={classes.map(({ name }) => [name, name])} value={centre.name} onChange={onChoose} />
      <Choice role="radiogroup" label="Classes" options={extents} value={extent} onChange={setWanted} />
    </Diagram>
  );
}
