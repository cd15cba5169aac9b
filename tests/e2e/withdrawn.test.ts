// Updates whose scheduled prices are withdrawn, replaced, or put back by a clock's rewind.
import assert from "node:assert/strict";
import { test } from "node:test";
import { type Api, startGateway, waitFor } from "./support/gateway.js";
import { openShop, smallPanel } from "./support/shop.js";

const clock = "2027-03-01T12:00:00Z";
const friday = "2027-03-05T00:00:00Z";

async function ids(api: Api, query: string): Promise<number[]> {
  return (await api.list(`/updates?${query}`)).map(({ id }) => id);
}

function withdraw(api: Api, sku: string, kind = "price"): Promise<any> {
  return api.delete(`/products/${sku}/scheduled/${kind}-${Date.parse(friday)}`);
}

test("a withdrawn rise is never done, and the other prices of its update still apply", async (t) => {
  const shop = await openShop(t, { tags: { [smallPanel]: 2 } });
  const { api, gateway } = shop;
  const [first, second] = shop.linkedTags;
  const events = await api.events();
  const starts = new Date(gateway.now().getTime() + 3_600_000);
  const update = await shop.setPrice([first, second], "2.50", { starts_at: starts.toISOString() });
  const waiting = api.get(`/updates/${update}?wait=600`);
  const withdrawal = await api.delete(`/products/${first.sku}/scheduled/price-${starts.getTime()}`);

  const { withdrawn, withdrawn_skus, done } = await waiting;
  assert.deepEqual([withdrawn, withdrawn_skus, done], [true, [first.sku], false]);
  await shop.done(withdrawal.update);
  assert.ok(!(await ids(api, "done=0")).includes(update) && !(await ids(api, "done=1")).includes(update));
  assert.deepEqual(await ids(api, "withdrawn=1"), [update]);
  assert.equal((await api.get("/overview")).updates_running, 0);

  const asked = performance.now();
  await api.get(`/updates/${update}?wait=1`);
  assert.ok(performance.now() - asked > 900, "a till that asks in a loop is made to wait");

  gateway.moveClock(7_200_000);
  await waitFor("the other label", async () => (await api.get(`/updates/${update}`)).shown === 1);
  await shop.assertShown();
  assert.equal((await api.get(`/products/${first.sku}`)).current_price, "1.99");
  assert.equal((await api.get(`/products/${second.sku}`)).current_price, "2.50");
  assert.equal(await shop.isDone(update), false);
  await shop.setPrice(second, "1.99");
  assert.deepEqual((await api.get(`/updates/${update}`)).withdrawn_skus, [first.sku], "that rise was shown");
  events.close();
  const heard = events.seen.filter(({ type, data }) => type.startsWith("update.") && data.id === update);
  assert.deepEqual(
    heard.map(({ type }) => type),
    ["update.withdrawn"],
  );
});

test("a rise that has started is withdrawn if it is taken back before its label confirms it", async (t) => {
  const gateway = await startGateway(t, { clock });
  const { api } = gateway;
  const state = (sku: string, entry: object) => api.post("/prices", [{ sku, ...entry }]);
  const rise = { price: "2.50" };
  const cases: [string, object, object, (sku: string) => Promise<unknown>, boolean][] = [
    ["deleted", {}, rise, (sku) => api.delete(`/products/${sku}`), true],
    ["old-list", {}, rise, (sku) => api.post("/imports", `sku,price\n${sku},2.00\n`), true],
    ["up-and-down", {}, rise, (sku) => state(sku, { price: 3 }).then(() => state(sku, { price: 2 })), true],
    ["up-and-back", {}, rise, (sku) => state(sku, { price: 3 }).then(() => state(sku, rise)), false],
    ["offer-on-top", {}, rise, (sku) => state(sku, { sale_price: 1 }), false],
    ["cut", {}, { price: "1.50" }, (sku) => state(sku, { price: 1 }), false],
    ["offer", { sale_price: 1 }, { sale_price: "1.50" }, (sku) => state(sku, { sale_price: 1 }), true],
    ["card", { card_price: 1 }, { card_price: "1.50" }, (sku) => state(sku, { card_price: 1 }), true],
  ];
  const updates = new Map<string, number>();
  for (const [index, [sku, first, entry]] of cases.entries()) {
    await api.put(`/products/${sku}`, { price: "2.00", ...first });
    // No radio ever hears these tags.
    await api.post("/tags", [
      { id: `${index + 1}`.padStart(16, "0"), panel: smallPanel, key: "ab".repeat(16), sku },
    ]);
    updates.set(sku, (await state(sku, { ...entry, starts_at: friday })).update);
  }
  gateway.setClock(friday);
  for (const [sku, , , then, isWithdrawn] of cases) {
    await then(sku);
    const { withdrawn, withdrawn_skus } = await api.get(`/updates/${updates.get(sku)}`);
    assert.deepEqual([sku, withdrawn, withdrawn_skus], [sku, isWithdrawn, isWithdrawn ? [sku] : []]);
  }
});

test("an update is withdrawn wherever a till that followed it would charge too much", async (t) => {
  const gateway = await startGateway(t, { clock });
  const { api } = gateway;
  const schedule = (sku: string, entry: object) =>
    api.post("/prices", [{ sku, starts_at: friday, ...entry }]);
  const cases: [string, object, (sku: string) => Promise<unknown>, boolean][] = [
    ["deleted", { price: "2.50" }, (sku) => api.delete(`/products/${sku}`), true],
    ["lowered", { price: "2.50" }, (sku) => schedule(sku, { price: "2.20" }), true],
    ["raised", { price: "2.50" }, (sku) => schedule(sku, { price: "2.70" }), false],
    ["repeated", { price: "2.50" }, (sku) => schedule(sku, { price: "2.50" }), false],
    ["cut", { price: "1.50" }, (sku) => withdraw(api, sku), false],
    ["offer", { sale_price: "1.50" }, (sku) => withdraw(api, sku, "offer"), false],
    [
      "beside-an-offer",
      { price: "2.50" },
      (sku) => schedule(sku, { sale_price: 1 }).then(() => withdraw(api, sku)),
      true,
    ],
  ];
  const updates = new Map<string, number>();
  for (const [sku, entry, then] of cases) {
    await api.put(`/products/${sku}`, { price: "2.00" });
    updates.set(sku, (await schedule(sku, entry)).update);
    await then(sku);
  }
  assert.equal((await api.get(`/updates/${updates.get("raised")}`)).done, false, "it waits for the new rise");
  gateway.setClock(friday);
  await api.post("/prices", []);
  for (const [sku, , , isWithdrawn] of cases) {
    const { done, withdrawn } = await api.get(`/updates/${updates.get(sku)}`);
    assert.deepEqual([sku, withdrawn, done], [sku, isWithdrawn, !isWithdrawn]);
  }
});

test("an update that a clock's rewind reopens runs like any other", async (t) => {
  const gateway = await startGateway(t, { clock });
  const { api } = gateway;
  const events = await api.events();
  await api.put("/products/1", { price: "2.00" });
  const { update } = await api.post("/prices", [{ sku: "1", price: "2.50", starts_at: friday }]);
  const timesDone = () =>
    events.seen.filter(({ type, data }) => type === "update.done" && data.id === update).length;
  // The timer must have seen the right time, to know later that the clock has come back to it.
  await waitFor("a tick", () => events.seen.some(({ type }) => type === "products.changed"));

  gateway.setClock("2027-06-01T00:00:00Z");
  await waitFor("the first done", () => timesDone() === 1);
  gateway.setClock("2027-03-01T13:00:00Z");
  await waitFor("it to run again", async () => (await ids(api, "done=0")).includes(update));
  assert.ok(!(await ids(api, "done=1")).includes(update));
  assert.equal((await api.get("/products/1")).current_price, "2.00");

  const waiting = api.get(`/updates/${update}?wait=600`);
  gateway.setClock(friday);
  assert.equal((await waiting).done, true);
  await waitFor("the second done", () => timesDone() === 2);
  assert.ok((await ids(api, "done=1")).includes(update));
  events.close();
});
