// The questions that the preview asks in VS Code's own boxes.

import * as vscode from "vscode";
import type { Column, Edit, Link, Metamodels, Page, Table, Written } from "../shared/protocol";
import { messageOf } from "./errors";
import { reveal } from "./files";
import type { Server } from "./server";

type Change = vscode.QuickPickItem & { op: "set" | "add" | "remove"; value: { key: string } };

const maxTargets = 200;

/** A label may hold icons, as in $(name). A model's text must not. */
const plain = (text: string) => text.replaceAll("$(", "\\$(");

/** Offers the objects that a reference may hold. Typing searches the whole view. */
export function pickTarget(server: Server, uri: string, column: Column, links: Link[]): Promise<Change | undefined> {
  const box = vscode.window.createQuickPick<Change>();
  const removals = links.map(({ key, text }): Change => ({
    label: `Remove ${plain(text)}`,
    op: "remove",
    value: { key },
  }));
  const search = async (filter: string) => {
    const { rows } = await server.run<Page>("neojoin.pageView", {
      uri,
      query: column.target,
      filter,
      limit: maxTargets,
    });
    if (filter !== box.value) return;
    box.items = removals.concat(
      rows.map(({ key, name, sources }) => ({
        label: plain(name || (sources[0]?.label ?? key)),
        alwaysShow: true,
        op: column.many ? "add" : "set",
        value: { key },
      })),
    );
  };
  const update = (filter: string) =>
    void search(filter).catch((error: unknown) => (box.placeholder = messageOf(error)));
  box.title = column.name;
  box.onDidChangeValue(update);
  update("");
  box.show();
  return new Promise<Change | undefined>((resolve) => {
    box.onDidAccept(() => resolve(box.selectedItems[0]));
    box.onDidHide(() => resolve(undefined));
  }).finally(() => box.dispose());
}

/** Lets the user fill in the features of a new object, in any order. */
export async function describeNewRow(server: Server, uri: string, table: Table): Promise<Edit | undefined> {
  const values = new Map<string, { value: unknown; text: string }>();
  for (;;) {
    const columns = table.features.filter((column) => !column.notWritable);
    const items = columns.map((column) => ({ label: column.name, description: values.get(column.name)?.text, column }));
    const create = { label: "$(check) Create", column: undefined };
    const picked = await vscode.window.showQuickPick([...items, create], { title: `New ${table.class}` });
    if (!picked) return undefined;
    const { column } = picked;
    if (!column) {
      return {
        op: "create",
        class: table.class,
        values: Object.fromEntries([...values].map(([name, v]) => [name, v.value])),
      };
    } else if (column.target) {
      const target = await pickTarget(server, uri, column, []);
      if (target) values.set(column.name, { value: column.many ? [target.value] : target.value, text: target.label });
    } else {
      const input = await (column.literals && !column.many
        ? vscode.window.showQuickPick(column.literals, { title: column.name })
        : vscode.window.showInputBox({
            title: column.name,
            prompt: column.type,
            value: values.get(column.name)?.text,
          }));
      if (input !== undefined) values.set(column.name, { value: { input }, text: input });
    }
  }
}

/** Writes instance models to neojoin.toml, after asking for them if none are given. */
export async function chooseModels(server: Server, uri: string, given?: string[]): Promise<void> {
  const options = { defaultUri: vscode.Uri.joinPath(vscode.Uri.parse(uri), ".."), canSelectMany: true };
  const models = given ?? (await vscode.window.showOpenDialog({ ...options, title: "Instance models" }))?.map(String);
  if (models) await server.run<Written>("neojoin.chooseModels", { uri, models });
}

/** Leads from the metamodels in reach to a class, and adds a query on that. */
export async function browseMetamodels(server: Server, uri: string, avoid?: vscode.ViewColumn): Promise<void> {
  const show = (metamodel?: string) => server.run<Metamodels>("neojoin.showMetamodels", { uri, metamodel });
  const metamodels = show().then((result) =>
    result.metamodels.map((each) => ({
      ...each,
      label: plain(each.uri),
      description: each.imported ? "imported" : "",
    })),
  );
  const metamodel = (await vscode.window.showQuickPick(metamodels, { title: "Metamodels in reach" }))?.uri;
  if (metamodel === undefined) return;
  const classes = show(metamodel).then((result) =>
    result.classes.map(({ name, abstract, withSubclasses: n }) => ({
      name,
      label: plain(name),
      description: [
        abstract && "abstract",
        n !== undefined && `${n.toLocaleString("en")} instance${n === 1 ? "" : "s"}`,
      ]
        .filter(Boolean)
        .join(", "),
      detail: result.classes[0]?.name === name ? result.uncounted : undefined,
    })),
  );
  const picked = await vscode.window.showQuickPick(classes, { title: "Add a query on" });
  if (!picked) return;
  const { line } = await server.run<{ line: number }>("neojoin.addQuery", { uri, metamodel, class: picked.name });
  const start = { line, character: 0 };
  await reveal(uri, { start, end: start }, { query: uri, avoid, focus: true });
}
