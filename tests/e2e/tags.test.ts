// The routes for tags, updates and access points. The tags of spec-peer.ts stand in where a confirmation is needed.
import assert from "node:assert/strict";
import { test } from "node:test";
import { startGateway, waitFor } from "./support/gateway.js";
import { SpecAccessPoint, SpecTag } from "./support/spec-peer.js";

const key = "00112233445566778899aabbccddeeff";
const panel = "hink-e0154a139";
const idOf = (n: number) => (n * 7).toString(16).padStart(2, "0").repeat(8);

test("enrolling, linking and listing", async (t) => {
  const { api } = await startGateway(t);
  const ids = Array.from({ length: 30 }, (_, n) => idOf(n));
  const sku = "Käse/1 % <b>";
  await api.put(`/products/${encodeURIComponent(sku)}`, { name: "Crème brûlée", price: "1.00" });
  const entries = ids.map((id, n) => ({ id: id.toUpperCase(), key, panel: n < 10 ? "bwr-2in9" : panel }));
  assert.equal((await api.post("/tags", entries)).created, 30);

  await t.test("a new tag is unlinked, and its key is never given back", async () => {
    const tag = await api.get(`/tags/${ids[29].toUpperCase()}`);
    assert.deepEqual([tag.id, tag.state, tag.battery_mv, tag.last_seen], [ids[29], "unlinked", null, null]);
    assert.ok(!JSON.stringify([tag, await api.list("/tags")]).includes(key));
    await api.refuses(404, /not confirmed/, "GET", `/tags/${ids[0]}/shown.png`);
  });

  await t.test("enrolling again keeps the link, and what was read can be sent back", async () => {
    await api.patch(
      "/tags",
      ids.slice(8, 12).map((id) => ({ id, sku, rotation: 180 })),
    );
    assert.equal((await api.post("/tags", entries)).unchanged, 30);
    const tag = await api.get(`/tags/${ids[8]}`);
    assert.deepEqual(
      [tag.sku, tag.product_name, tag.rotation, tag.state],
      [sku, "Crème brûlée", 180, "pending"],
    );
    assert.equal((await api.patch(`/tags/${ids[8]}`, tag)).revision, tag.revision);
  });

  await t.test("lists page by id, and filters combine", async () => {
    const found = async (query: string) => (await api.list(`/tags?${query}`)).map(({ id }) => id);
    assert.deepEqual(await found("limit=7"), ids);
    assert.deepEqual(await found("state=pending&limit=3"), ids.slice(8, 12));
    assert.deepEqual(await found(`sku=${encodeURIComponent(sku)}&panel=${panel}`), ids.slice(10, 12));
    assert.deepEqual(await found("q=CREME&limit=1"), ids.slice(8, 12));
    assert.deepEqual(await found("q=CBCB"), [ids[29]]);
    assert.deepEqual(await found("q=%25%25"), []);
    assert.equal((await api.get("/tags?state=unlinked&limit=1")).total, 26);
    assert.deepEqual((await api.get("/overview")).tags, {
      ...{ total: 30, unlinked: 26, pending: 4 },
      ...{ shown: 0, held: 0, offline: 0, fault: 0, battery_low: 0 },
    });
  });

  await t.test("a character that no font has is reported", async () => {
    await api.put("/products/odd", { name: "Tea \u{10ffee}", price: "1.00" });
    const { warnings } = await api.patch(`/tags/${ids[20]}`, { sku: "odd" });
    assert.deepEqual(
      warnings.map(({ code }: any) => code),
      ["missing_character"],
    );
  });

  await t.test("bad input names its cause and changes nothing", async () => {
    const state = async () => [
      await api.list("/tags"),
      await api.list("/updates"),
      await api.list("/access-points"),
    ];
    const before = await state();
    const [id, unknownId] = [ids[0], "ffffffffffffffff"];
    const good = { id: "0123456789abcdef", panel, key };
    const refusals: [number, RegExp, string, string, unknown?][] = [
      [422, /array/, "POST", "/tags", good],
      [422, /^\[1\]\.id: .*16 hex/, "POST", "/tags", [good, { ...good, id: "12" }]],
      [422, /^\[1\]\.panel: .*"lcd"/, "POST", "/tags", [good, { ...good, panel: "lcd" }]],
      [422, /^\[0\]\.key: /, "POST", "/tags", [{ ...good, key: "abc" }]],
      [422, /^\[0\].*object/, "POST", "/tags", [7]],
      [
        422,
        /^\[1\]\.sku: .*"nothing"/,
        "PATCH",
        "/tags",
        [
          { id, sku },
          { id, sku: "nothing" },
        ],
      ],
      [422, /^\[0\]\.id: .*not enrolled/, "PATCH", "/tags", [{ id: unknownId, sku }]],
      [422, /^key/, "PATCH", `/tags/${id}`, { key }],
      [422, /object/, "PATCH", `/tags/${id}`, [{ sku }]],
      [422, /^id: /, "PATCH", `/tags/${id}`, { id: unknownId }],
      [422, /^rotation: /, "PATCH", `/tags/${id}`, { rotation: 45 }],
      [422, /^template: /, "PATCH", `/tags/${id}`, { template: "nothing" }],
      [422, /^partial_refresh: .*bwr-2in9/, "PATCH", `/tags/${id}`, { partial_refresh: true }],
      [422, /^force: /, "POST", `/tags/${id}/refresh`, { force: "yes" }],
      [422, /^ids\[1\]: /, "POST", "/tags/actions", { action: "delete", ids: [id, unknownId] }],
      [422, /itself/, "POST", `/tags/${id}/replace`, { with: id }],
      [409, /not linked/, "POST", `/tags/${id}/replace`, { with: ids[1] }],
      [404, /no tag/, "PATCH", `/tags/${unknownId}`, { sku }],
      [404, /no tag/, "POST", "/tags/nonsense/locate"],
      [404, /no tag/, "DELETE", `/tags/${unknownId}`],
      [422, /^state: /, "GET", "/tags?state=happy"],
      [404, /no update/, "GET", "/updates/999999?wait=100"],
      [422, /^wait: /, "GET", "/updates/1?wait=-1"],
      [422, /^channel: /, "POST", "/access-points", { channel: 99 }],
      [422, /^key: /, "POST", "/access-points", { key }],
      [422, /^maintenance_time: /, "PATCH", "/settings", { maintenance_time: "25:00" }],
    ];
    for (const [status, detail, method, path, body] of refusals)
      await api.refuses(status, detail, method, path, body);
    assert.deepEqual(await state(), before);
  });
});

test("what an update waits for", async (t) => {
  const gateway = await startGateway(t);
  const { api } = gateway;
  const [live, spare, dead] = [new SpecTag(), new SpecTag(), new SpecTag()];
  const events = await api.events();
  t.after(() => events.close());
  const { link, id, key } = await api.post("/access-points", {});
  const peer = await SpecAccessPoint.connect(link, id, key);
  const progress = (update: number) => api.get(`/updates/${update}`);
  const serveUntil = (isReached: () => unknown) => peer.serve([live, spare], isReached);
  const finish = (update: number) => serveUntil(async () => (await progress(update)).done);
  const setPrice = async (price: string, more = {}) =>
    (await api.post("/prices", [{ sku: "A", price, ...more }])).update;

  await api.patch("/settings", { maintenance_days: 0 });
  await api.put("/products/A", { name: "Tea", price: "1.00" });
  await api.post(
    "/tags",
    [live, spare, dead].map((tag) => ({ ...tag.enrolment, sku: tag === spare ? null : "A" })),
  );
  for (const tag of [live, spare]) peer.heard(tag.join(peer));

  await t.test("a dead tag holds it up until it is replaced, and the event comes once", async () => {
    const update = await setPrice("2.00");
    await serveUntil(async () => (await progress(update)).shown === 1);
    const { done, waiting } = await api.get(`/updates/${update}?wait=1`);
    assert.deepEqual(
      [done, waiting.map((tag: any) => [tag.id, tag.reason])],
      [false, [[dead.id, "joining"]]],
    );
    assert.ok((await api.list("/updates?done=false")).some((each) => each.id === update));

    const longPoll = api.get(`/updates/${update}?wait=600`);
    const replacement = await api.post(`/tags/${dead.id}/replace`, { with: spare.id });
    assert.deepEqual(
      (await progress(update)).waiting.map((tag: any) => tag.id),
      [spare.id],
    );
    await finish(replacement.update);
    const { total, shown, superseded } = await longPoll;
    assert.deepEqual([total, shown, superseded], [3, 2, 1]);
    assert.equal((await api.get(`/tags/${dead.id}`)).sku, null);

    const announced = () =>
      events.seen.filter(({ type, data }) => type === "update.done" && data.id === update);
    await waitFor("the event", () => announced().length > 0);
    await finish(await setPrice("2.10"));
    assert.equal(announced().length, 1);
  });

  await t.test("only another price supersedes a price", async () => {
    const update = await setPrice("3.00");
    await api.patch("/products/A", { name: "Green tea" });
    const scheduled = await setPrice("4.00", { starts_at: new Date(Date.now() + 30 * 86_400_000) });
    await finish(update);
    assert.equal((await progress(update)).shown, 2);

    const [entry] = (await api.get("/products/A")).scheduled;
    await api.delete(`/products/A/scheduled/${entry.id}`);
    await serveUntil(async () => (await progress(scheduled)).pending === 0);
    const { shown, superseded, withdrawn, done } = await progress(scheduled);
    assert.deepEqual([shown, superseded, withdrawn, done], [0, 2, true, false]);
  });

  await t.test("a setting that labels show reaches them", async () => {
    const before = live.generation;
    await finish((await api.patch("/settings", { locale: "de-DE" })).update);
    assert.ok(live.generation > before);
  });

  await t.test(
    "a deleted tag is not waited for, and its session goes on if it is enrolled again",
    async () => {
      const update = await setPrice("5.00");
      await api.post("/tags/actions", { action: "delete", ids: [live.id, spare.id] });
      assert.equal((await progress(update)).done, true);
      await api.refuses(404, /no tag/, "GET", `/tags/${live.id}`);
      await finish((await api.post("/tags", [{ ...live.enrolment, sku: "A" }])).update);
      assert.equal((await api.get(`/tags/${live.id}`)).state, "shown");
    },
  );

  await t.test("a tag with another panel than it was enrolled with is a fault", async () => {
    await api.patch(`/tags/${live.id}`, { panel: "bwr-7in5" });
    await serveUntil(async () => (await api.get(`/tags/${live.id}`)).reason === "wrong_panel");
    await finish((await api.patch(`/tags/${live.id}`, { panel: live.panel })).update);
  });

  await t.test("old updates go, but not one that is still to start", async () => {
    const future = await setPrice("6.00", { starts_at: new Date(Date.now() + 500 * 86_400_000) });
    assert.ok((await api.get("/overview")).series.some(({ labels }: any) => labels > 0));
    // History is kept for 400 days.
    gateway.passTime(402 * 86_400_000);
    await waitFor("the pruning", async () => (await api.get("/updates")).total === 1);
    assert.equal((await progress(future)).done, false);
  });
});

test("a thousand tags make a few events, not a thousand", async (t) => {
  const { api } = await startGateway(t);
  const events = await api.events();
  t.after(() => events.close());
  const ids = Array.from({ length: 1000 }, (_, n) => n.toString(16).padStart(16, "0"));
  await api.post(
    "/tags",
    ids.map((id) => ({ id, panel, key })),
  );
  const { data } = await waitFor("the event", () => events.seen.find(({ type }) => type === "tags.changed"));
  assert.deepEqual([data.ids, data.counts.unlinked], [null, 1000]);
  assert.ok(events.seen.length < 10);
});
