// What a product cost at a past instant, and what its labels had confirmed then.
import assert from "node:assert/strict";
import { test } from "node:test";
import { type Gateway, startGateway, waitFor } from "./support/gateway.js";
import { openShop, smallPanel } from "./support/shop.js";

const day = 86_400_000;

function recordAt(gateway: Gateway, sku: string, at: Date | string): Promise<any> {
  const text = typeof at === "string" ? at : at.toISOString();
  return gateway.api.get(`/products/${sku}/history?at=${encodeURIComponent(text)}`);
}

/** An instant after all that has happened, and before all that will. */
async function mark(gateway: Gateway): Promise<Date> {
  const start = gateway.now();
  const at = new Date(start.getTime() + 2);
  await waitFor("the clock to move on", () => gateway.now().getTime() > at.getTime() + 2);
  return at;
}

function assertHas(actual: any, fields: object): void {
  assert.deepEqual(actual, { ...actual, ...fields });
}

/** Each label as "linked or not: SKU and price". */
async function labelsAt(gateway: Gateway, sku: string, at: Date): Promise<Record<string, string>> {
  const { labels } = await recordAt(gateway, sku, at);
  return Object.fromEntries(
    labels.map(({ tag, linked, last_confirmed: last }: any) => [
      tag,
      `${linked ? "linked" : "not linked"}: ${last?.sku} ${last?.price}`,
    ]),
  );
}

test("the prices of every kind at an instant, also of a deleted product", async (t) => {
  const gateway = await startGateway(t, { clock: "2027-03-01T12:00:00Z" });
  const { api } = gateway;
  await api.patch("/settings", { time_zone: "Europe/Berlin" });
  await api.put("/products/tea", { name: "Tea", price: "2.00" });
  const dates = { starts_at: "2027-03-03", ends_at: "2027-03-04" };
  const multi_buy = { quantity: 3, pay_for: 2 };
  const further = { markdown: true, card_price: "1.20", condition: "=Club", multi_buy };
  await api.post("/prices", [{ sku: "tea", sale_price: "1.50", ...further, ...dates }]);
  gateway.setClock("2027-03-06T12:00:00Z");
  await api.post("/prices", [{ sku: "tea", price: "0.20" }]);
  const [typo] = await api.list("/products/tea/history");
  await api.patch(`/products/tea/history/${typo.id}`, { mistake: true });
  gateway.setClock("2027-03-08T12:00:00Z");
  await api.delete("/products/tea");
  gateway.setClock("2027-03-10T12:00:00Z");

  const absent = {
    price_known: true,
    current_price: null,
    entry: null,
    note: "The product did not exist then.",
  };
  const plain = { price: "2.00", sale_price: null, current_price: "2.00", card_price: null, multi_buy: null };
  const reduced = { price: "2.00", sale_price: "1.50", current_price: "1.50", currency: "EUR", ...further };
  const expected: [string, object][] = [
    ["2027-03-01", absent],
    ["2027-03-02T22:59:59.999Z", { ...plain, mistake: false, labels: [], note: null }],
    ["2027-03-03", { ...reduced, at: "2027-03-02T23:00:00Z" }],
    ["2027-03-04 23:59", reduced],
    ["2027-03-05T00:00:00+01:00", plain],
    ["2027-03-07", { current_price: "0.20", mistake: true }],
    ["2027-03-09", absent],
  ];
  for (const [at, fields] of expected) assertHas(await recordAt(gateway, "tea", at), fields);
  assertHas((await recordAt(gateway, "tea", "2027-03-04")).entry, {
    at: "2027-03-02T23:00:00Z",
    replaced_at: "2027-03-04T23:00:00Z",
    source: "schedule",
  });

  await api.refuses(422, /^at: is in the future/, "GET", "/products/tea/history?at=2027-03-11");
  for (const at of ["", "yesterday", "2027-02-30", "2027-03-03T08:00:00+01:00"])
    await api.refuses(422, /^at: is not an RFC 3339 instant.*%2B/, "GET", `/products/tea/history?at=${at}`);
  await api.refuses(404, /coffee/, "GET", "/products/coffee/history?at=2027-03-03");

  const [header, , offer, , mistake] = (await api.get("/exports/history.csv")).split("\r\n");
  assert.equal(
    header,
    "\uFEFFat,sku,price,sale_price,currency,by,source,replaced_at,markdown,card_price,condition," +
      "multi_buy_quantity,multi_buy_price,multi_buy_pay_for,mistake,mistake_by,first_shown_at,last_shown_at,labels",
  );
  assert.equal(
    offer,
    `2027-03-02T23:00:00Z,tea,2.00,1.50,EUR,${typo.by},schedule,2027-03-04T23:00:00Z,yes,1.20,'=Club,3,,2,no,,,,`,
  );
  assert.ok(mistake.endsWith(`,no,,,,,,yes,${typo.by},,,`), mistake);
});

test("a price that has only just started is the price, before the timer has recorded it", async (t) => {
  const gateway = await startGateway(t, { clock: "2027-03-01T12:00:00Z" });
  await gateway.api.put("/products/tea", { price: "2.00" });
  for (const date of [2, 3, 4]) {
    const starts_at = `2027-03-0${date}T00:00:00Z`;
    await gateway.api.post("/prices", [{ sku: "tea", price: `${date}.50`, starts_at }]);
    gateway.setClock(`2027-03-0${date}T00:00:01Z`);
    assertHas(await recordAt(gateway, "tea", starts_at), { current_price: `${date}.50` });
  }
});

test("labels that lag, move or are deleted are on record as they were", async (t) => {
  const shop = await openShop(t, { tags: { [smallPanel]: 3 } });
  const { api, sim, gateway } = shop;
  const [near, away, moved] = shop.linkedTags;
  await shop.done((await api.patch(`/tags/${away.id}`, { sku: "P1" })).update);
  const before = await mark(gateway);
  for (const { id } of [away, moved]) await sim.patch(id, { in_range: false });
  await api.patch(`/tags/${moved.id}`, { sku: "P1" });
  const update = await shop.setPrice(near, "2.50");
  await shop.assertShown([near]);
  const during = await mark(gateway);

  const lagging = {
    [near.id]: "linked: P1 2.50",
    [away.id]: "linked: P1 1.99",
    [moved.id]: "linked: P3 1.99",
  };
  const stateOf = async ({ id }: { id: string }, at: Date) =>
    (await recordAt(gateway, "P1", at)).labels.find(({ tag }: any) => tag === id);
  assert.deepEqual(await labelsAt(gateway, "P1", during), lagging);
  assertHas(await stateOf(away, during), { state: "last_known", next_confirmed: null });
  assertHas(await stateOf(near, before), { state: "confirmed", next_confirmed: null });

  for (const { id } of [away, moved]) await sim.patch(id, { in_range: true });
  await shop.done(update);
  await shop.assertShown();
  const after = await mark(gateway);
  await api.delete(`/tags/${near.id}?force=1`);
  const deleted = await mark(gateway);
  await api.delete("/products/P1");
  await shop.until(away, { reason: "product_missing" });
  const end = await mark(gateway);
  await gateway.kill();
  await gateway.start();

  assert.deepEqual(await labelsAt(gateway, "P1", before), {
    [near.id]: "linked: P1 1.99",
    [away.id]: "linked: P1 1.99",
  });
  assert.deepEqual(await labelsAt(gateway, "P1", during), lagging);
  assert.deepEqual(await labelsAt(gateway, "P3", during), { [moved.id]: "not linked: P3 1.99" });
  assert.deepEqual(await labelsAt(gateway, "P3", after), {});
  const { state, last_confirmed, next_confirmed } = await stateOf(away, during);
  assert.deepEqual([state, next_confirmed.price], ["changing", "2.50"]);
  assert.ok(new Date(last_confirmed.until) < during && during < new Date(next_confirmed.since));

  assert.equal((await labelsAt(gateway, "P1", after))[near.id], "linked: P1 2.50");
  assert.equal((await labelsAt(gateway, "P1", end))[near.id], "not linked: P1 2.50");
  const unlinkedAt = new Date((await stateOf(near, end)).unlinked_at);
  assert.ok(after < unlinkedAt && unlinkedAt < deleted);
  assertHas((await stateOf(away, end)).last_confirmed, { kind: "unlinked", sku: null, price: null });

  const [{ labels }] = await api.list("/products/P1/history");
  const times = labels
    .map(({ shown_at }: any) => shown_at)
    .sort((a: string, b: string) => Date.parse(a) - Date.parse(b));
  const row = (await api.get("/exports/history.csv")).trimEnd().split("\r\n").at(-1);
  assert.equal(labels.length, 3);
  assert.deepEqual(row.split(",").slice(-3), [
    times[0],
    times[2],
    labels.map(({ tag, shown_at }: any) => `${tag}=${shown_at}`).join(" "),
  ]);
});

test("a label is on record with the prices that were drawn, not those that were wanted", async (t) => {
  const shop = await openShop(t, { tags: { "bwr-2in9": 3 } });
  const { api, gateway } = shop;
  const [full, bare, tight] = shop.linkedTags;
  const price = { id: "price", type: "price", x: 0, y: 0, width: 296, height: 128 };
  for (const [name, width] of Object.entries({ bare: 296, tight: 9 }))
    await api.put(`/templates/${name}`, {
      layouts: [{ width: 296, height: 128, elements: [{ ...price, width }] }],
    });
  await api.patch("/tags", [
    { id: bare.id, sku: "P1", template: "bare" },
    { id: tight.id, sku: "P1", template: "tight" },
  ]);
  const multi_buy = { quantity: 2, price: "2.50" };
  const drawn = async ({ id }: { id: string }) =>
    (await recordAt(gateway, "P1", await mark(gateway))).labels.find(({ tag }: any) => tag === id)
      .last_confirmed;
  const none = {
    kind: "price",
    sku: "P1",
    currency: "EUR",
    prior_price: null,
    card_price: null,
    multi_buy: null,
  };

  await api.post("/prices", [{ sku: "P1", card_price: "1.20", multi_buy }]);
  await shop.assertShown([full, bare]);
  assertHas(await drawn(full), { ...none, price: "1.99", card_price: "1.20", multi_buy });
  assertHas(await drawn(bare), { ...none, price: "1.99" });
  await waitFor("the label without a price", async () => (await drawn(tight)).kind === "no_price");
  assertHas(await drawn(tight), { sku: "P1", price: null });

  await api.post("/prices", [{ sku: "P1", sale_price: "0.99", card_price: null, multi_buy: null }]);
  await shop.assertShown([full, bare]);
  assertHas(await drawn(full), { ...none, price: "0.99", prior_price: "1.20" });

  // This template draws the same pixels for another product of the same price, so nothing is sent.
  await api.patch("/products/P2", { price: "0.99" });
  const refreshes = await shop.refreshes(bare);
  await shop.done((await api.patch(`/tags/${bare.id}`, { sku: "P2" })).update);
  assert.deepEqual(await labelsAt(gateway, "P2", await mark(gateway)), { [bare.id]: "linked: P2 0.99" });
  assert.equal(await shop.refreshes(bare), refreshes);
});

test("each price of an update with two parts keeps the time at which it was shown", async (t) => {
  const shop = await openShop(t, { tags: { [smallPanel]: 1 } });
  const { api, gateway } = shop;
  const starts_at = new Date(gateway.now().getTime() + day);
  const { update } = await api.post("/prices", [
    { sku: "P1", price: "2.50" },
    { sku: "P1", sale_price: "1.50", starts_at },
  ]);
  await shop.assertShown();
  gateway.setClock(starts_at);
  await shop.done(update);
  const [offer, rise] = await api.list("/products/P1/history");
  assert.ok(new Date(rise.labels[0].shown_at) < starts_at);
  assert.ok(new Date(offer.labels[0].shown_at) >= starts_at);
});

test("the record is kept for history_days, and says so", async (t) => {
  const shop = await openShop(t, { tags: { [smallPanel]: 2 } });
  const { api, gateway } = shop;
  const [changed, steady] = shop.linkedTags;
  await api.patch("/settings", { history_days: 40, backups_kept: 0 });
  const old = await mark(gateway);
  await shop.done(await shop.setPrice(changed, "2.50"));
  gateway.passTime(50 * day);
  await waitFor("the first price to go", async () => (await api.get("/products/P1/history")).total === 1);
  await api.patch("/settings", { history_days: 400 });

  const gone = await recordAt(gateway, "P1", old);
  assertHas(gone, { price_known: false, current_price: null, labels: null });
  assert.match(gone.note, /is not kept .*history_days.* the price and the labels are unknown/);
  assertHas(await recordAt(gateway, "P2", old), { price_known: true, current_price: "1.99", labels: null });

  const kept = new Date(old.getTime() + 20 * day);
  assert.deepEqual(await labelsAt(gateway, "P1", kept), { [changed.id]: "linked: P1 2.50" });
  assert.deepEqual(await labelsAt(gateway, "P2", kept), { [steady.id]: "linked: P2 1.99" });
});
