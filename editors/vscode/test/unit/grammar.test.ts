import assert from "node:assert/strict";
import { readdirSync, readFileSync } from "node:fs";
import path from "node:path";
import { test } from "node:test";
import { createOnigScanner, createOnigString, loadWASM } from "vscode-oniguruma";
import { INITIAL, parseRawGrammar, Registry } from "vscode-textmate";

const repository = path.join(__dirname, "../../../..");
const read = (name: string) => readFileSync(path.join(repository, name), "utf8");

const wasm = new Uint8Array(readFileSync(require.resolve("vscode-oniguruma/release/onig.wasm")));
const file = "editors/vscode/syntaxes/neojoin.tmLanguage.json";
const loading = new Registry({
  onigLib: loadWASM(wasm.buffer).then(() => ({ createOnigScanner, createOnigString })),
  loadGrammar: () => Promise.resolve(parseRawGrammar(read(file), file)),
}).loadGrammar("source.neojoin");

/** Returns each token that has a scope of its own, as text‹scope›. */
async function highlight(text: string): Promise<string[]> {
  const grammar = await loading;
  assert.ok(grammar);
  let state = INITIAL;
  return text.split("\n").flatMap((line) => {
    const { tokens, ruleStack } = grammar.tokenizeLine(line, state);
    state = ruleStack;
    return tokens
      .filter(({ scopes }) => scopes.length > 1)
      .map((t) => `${line.slice(t.startIndex, t.endIndex)}‹${t.scopes.at(-1)?.replace(".neojoin", "") ?? ""}›`);
  });
}

test("every keyword of the parser is one here, unless it is escaped or part of a name", async () => {
  const keywords = [...read("grammar/NeoJoin.g4").matchAll(/\b[A-Z_]+: '([a-zA-Z]+)';/g)].map(([, word]) => word ?? "");
  assert.ok(keywords.length > 50);
  for (const word of keywords) {
    assert.match((await highlight(word)).join(), /‹(keyword|storage|constant|support|invalid)\./, word);
    for (const name of [`^${word}`, `${word}é`, `$${word}`, `${word}$`, `x.${word}`]) {
      assert.match((await highlight(name)).at(-1) ?? "", /‹(variable.other|entity.name.type)/, name);
    }
  }
});

const cases: [text: string, ...tokens: string[]][] = [
  ["from extends sim.Block b", "extends‹keyword.control›", "sim.Block‹entity.name.type›", "b‹variable.other›"],
  ["create root guide", "root‹keyword.control›", "guide‹entity.name.type›"],
  ["create rooted", "rooted‹entity.name.type›"],
  ["create from A create extends B", "from‹keyword.control›", "extends‹keyword.control›"],
  ["derive sim.Block.name := x", "derive‹keyword.control›", "sim.Block‹entity.name.type›"],
  ["order by b.n desc limit 3", "order‹keyword.control›", "desc‹keyword.control›", "limit‹keyword.control›"],
  ["create if referenced", "if referenced‹keyword.control›"],
  ["where derive > order + limit", "derive‹variable.other›", "order‹variable.other›", "limit‹variable.other›"],
  ["unique left join S", "unique‹keyword.control›"],
  ["p [owned, !unique] = b.ports", "owned‹storage.modifier›", "unique‹storage.modifier›"],
  ["xs.map[ owned ]", "map‹entity.name.function›", "owned‹variable.other›"],
  ["size := a == b", "size‹variable.other.property›", "a‹variable.other›"],
  ["1..n", "1‹constant.numeric›", "..‹keyword.operator›", "n‹variable.other›"],
  ["0xFF 1_000L 1.5e-3f 2bd", ...["0xFF", "1_000L", "1.5e-3f", "2bd"].map((n) => `${n}‹constant.numeric›`)],
  ['"http://x\\"\\q" on', '\\"‹constant.character.escape›', "\\q‹invalid.illegal.escape›", "on‹keyword.control›"],
  ["/* a\nfrom */ by // to", "from ‹comment.block›", "by‹keyword.control›", "// to‹comment.line.double-slash›"],
];

for (const [text, ...tokens] of cases) {
  test(`highlights ${JSON.stringify(text)}`, async () => {
    const found = await highlight(text);
    for (const token of tokens) assert.ok(found.includes(token), `${token} is not among ${found.join(" ")}`);
  });
}

test("nothing in the examples is marked as invalid", async () => {
  const names = readdirSync(path.join(repository, "examples"), { recursive: true, encoding: "utf8" });
  const text = names.flatMap((name) => (name.endsWith(".nj") ? read(`examples/${name}`) : [])).join("\n");
  const tokens = (await highlight(text)).join("\n");
  assert.match(tokens, /‹keyword/);
  assert.doesNotMatch(tokens, /‹invalid/);
});
