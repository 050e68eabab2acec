import assert from "node:assert/strict";
import { test } from "node:test";
import { Feed } from "../../src/extension/feed";
import { blank, reduce } from "../../src/webview/state";

/** A feed into the page's state, from a server whose answers the test gives. */
function setUp() {
  const uri = "file:///a.nj";
  const requests: { answer: (dot: string) => void; fail: (error: Error) => void; signal: AbortSignal }[] = [];
  const released: string[] = [];
  const page = { state: reduce(blank, { type: "show", subject: { uri, tab: "viewType" } }) };
  const run = <T>(_command: string, _argument: unknown, signal: AbortSignal) =>
    new Promise<T>((resolve, fail) => {
      requests.push({ answer: (dot) => resolve({ uri, stale: false, dot } as T), fail, signal });
    });
  const feed = new Feed(uri, { run, release: (each) => released.push(each) }, (message) => {
    page.state = reduce(page.state, message);
  });
  return { feed, requests, released, page };
}

test("a late answer does not replace a newer one", async () => {
  const { feed, requests, page } = setUp();
  const loads = [feed.load("viewType"), feed.load("viewType")];
  assert.deepEqual(page.state.loading, { viewType: true });
  requests[1]?.answer("new");
  requests[0]?.answer("old");
  await Promise.all(loads);
  assert.equal(page.state.results.viewType?.dot, "new");
  assert.deepEqual(page.state.loading, { viewType: false });
  assert.deepEqual(
    requests.map(({ signal }) => signal.aborted),
    [true, false],
  );
});

test("a failure leaves the last result in place, until the next result clears it", async () => {
  const { feed, requests, page } = setUp();
  const seen = [];
  for (const outcome of ["first", new Error("gone"), "second"]) {
    const load = feed.load("viewType");
    if (outcome instanceof Error) requests.at(-1)?.fail(outcome);
    else requests.at(-1)?.answer(outcome);
    await load;
    seen.push([page.state.results.viewType?.dot, page.state.failures.viewType]);
  }
  assert.deepEqual(seen, [
    ["first", undefined],
    ["first", "gone"],
    ["second", undefined],
  ]);
});

test("a closed feed frees its query and says nothing more", async () => {
  const { feed, requests, released, page } = setUp();
  const load = feed.load("viewType");
  feed.dispose();
  requests[0]?.fail(new Error("cancelled"));
  await load;
  assert.deepEqual(released, [feed.uri]);
  assert.deepEqual(page.state.failures, {});
});

test("the page forgets its results only when it turns to another query", () => {
  const { feed, page } = setUp();
  feed.deliver("viewType", { uri: feed.uri, stale: false, dot: "a", classes: [] });
  const show = (uri: string) =>
    reduce(page.state, { type: "show", subject: { uri, tab: "rules" }, wish: { query: "Q" } });
  assert.equal(show(feed.uri).results.viewType?.dot, "a");
  assert.deepEqual(show("file:///b.nj").results, {});
  assert.deepEqual(show("file:///b.nj").chosen, { rules: "Q" });
});
