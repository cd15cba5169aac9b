// Promotions: made, previewed, moved and withdrawn as one.
import assert from "node:assert/strict";
import { type TestContext, test } from "node:test";
import { type Api, startGateway } from "./support/gateway.js";
import { openShop, smallPanel } from "./support/shop.js";

const week = { name: "Week 10", starts_at: "2027-03-04", ends_at: "2027-03-10" };

async function open(t: TestContext) {
  const gateway = await startGateway(t, { clock: "2027-03-01T12:00:00Z" });
  await gateway.api.post("/imports", "sku,name,price\na,Jam,1.95\nb,Tea,4.00\nc,Oil,9.00\n");
  return gateway;
}

async function prices(api: Api): Promise<string[]> {
  return (await api.list("/products")).map(({ current_price }) => current_price);
}

test("a dry run shows each product on the first day, and changes nothing", async (t) => {
  const { api } = await open(t);
  await api.post("/prices", [{ sku: "b", price: "5.00", starts_at: "2027-03-03" }]);
  const updates = (await api.get("/updates")).total;
  const { changes } = await api.post("/promotions?dry_run=1", { ...week, skus: ["a", "b"], percent: 10 });
  assert.deepEqual(
    changes.map(({ name, before, after, reduction_percent }: any) => [
      name,
      before,
      after,
      reduction_percent,
    ]),
    [
      ["Jam", "1.95", "1.75", 10],
      ["Tea", "5.00", "4.50", null],
    ],
  );
  assert.match(changes[1].prior_price_note, /was 4\.00/);
  assert.equal((await api.get("/promotions")).total, 0);
  assert.equal((await api.get("/updates")).total, updates);
  assert.deepEqual((await api.get("/products/a")).scheduled, []);
});

test("a promotion is moved, changed and withdrawn as one", async (t) => {
  const gateway = await open(t);
  const { api } = gateway;
  const made = await api.post("/promotions", { ...week, skus: ["a", "b", "c"], percent: 50 });
  const path = `/promotions/${made.id}`;
  const moved = await api.patch(path, { starts_at: "2027-03-06" });
  gateway.setClock("2027-03-05T12:00:00Z");
  assert.deepEqual(await prices(api), ["1.95", "4.00", "9.00"]);
  assert.equal((await api.get(`/updates/${made.update}`)).due_at, "2027-03-06T00:00:00Z");

  gateway.setClock("2027-03-06T12:00:00Z");
  assert.deepEqual(await prices(api), ["0.97", "2.00", "4.50"]);
  for (const { update } of [made, moved])
    assert.equal((await api.get(`/updates/${update}?wait=180`)).done, true);

  // Staff have taken one product out, and a longer promotion must not put it back.
  await api.post("/prices", [{ sku: "c", sale_price: null }]);
  assert.equal((await api.patch(path, { ends_at: "2027-03-20" })).state, "running");
  gateway.setClock("2027-03-15T12:00:00Z");
  assert.deepEqual(await prices(api), ["0.97", "2.00", "9.00"]);
  assert.equal((await api.get("/products/b")).reduction_percent, 50);

  await api.patch(path, { percent: 25 });
  assert.deepEqual(await prices(api), ["1.46", "3.00", "9.00"]);
  await api.patch(path, { skus: ["a"] });
  assert.deepEqual(await prices(api), ["1.46", "4.00", "9.00"]);
  assert.equal((await api.delete(`${path}?dry_run=1`)).changes[0].after, "1.95");
  await api.delete(path);
  assert.deepEqual(await prices(api), ["1.95", "4.00", "9.00"]);
  await api.refuses(404, /no promotion/, "GET", path);
});

test("it interrupts a longer offer, which returns when it is withdrawn", async (t) => {
  const gateway = await open(t);
  const { api } = gateway;
  await api.post("/prices", [{ sku: "a", sale_price: "1.49", ends_at: "2027-03-31" }]);
  const items = [
    { sku: "a", sale_price: "0.99" },
    { sku: "b", card_price: "3.00", condition: "Club" },
    { sku: "c", multi_buy: { quantity: 2, price: "15.00" } },
  ];
  const { id } = await api.post("/promotions", { ...week, items });
  assert.deepEqual((await api.get(`/promotions/${id}`)).items, items);
  gateway.setClock("2027-03-05T12:00:00Z");
  await api.patch(`/promotions/${id}`, { ends_at: "2027-03-12" });
  const [a, b, c] = await api.list("/products");
  assert.deepEqual([a.current_price, a.promotion, a.interrupted[0].sale_price], ["0.99", id, "1.49"]);
  assert.deepEqual([b.card_price, c.multi_buy], ["3.00", items[2].multi_buy]);

  await api.delete("/products/c");
  await api.delete(`/promotions/${id}`);
  assert.deepEqual(await prices(api), ["1.49", "4.00"]);
  assert.equal((await api.get("/products/b")).card_price, null);
});

test("it destroys no other price that has the same start", async (t) => {
  const gateway = await open(t);
  const { api } = gateway;
  const day = { ...week, ends_at: week.starts_at };
  const { starts_at } = week;
  await api.post("/prices", [{ sku: "c", price: "9.50", starts_at }]);
  const body = { ...week, skus: ["a", "b"], percent: 10 };
  const first = await api.post("/promotions", body);
  const sentTwice = await api.post("/promotions", body);
  const ids = (await api.get("/products/a")).scheduled.map(({ id }: any) => id);
  assert.equal(new Set(ids).size, 2);
  await api.delete(`/promotions/${sentTwice.id}`);
  const items = [
    { sku: "a", sale_price: "1.00" },
    { sku: "c", price: "8.00" },
  ];
  await api.post("/promotions", { ...day, items });
  await api.post("/prices", [{ sku: "b", sale_price: "2.00", starts_at, ends_at: starts_at }]);

  gateway.setClock("2027-03-04T12:00:00Z");
  assert.deepEqual(await prices(api), ["1.00", "2.00", "8.00"]);
  assert.equal((await api.get(`/updates/${first.update}?wait=180`)).done, true);
  gateway.setClock("2027-03-05T12:00:00Z");
  assert.deepEqual(await prices(api), ["1.75", "3.60", "9.50"]);
});

test("a rise that a cheaper promotion replaces as both start is withdrawn", async (t) => {
  const gateway = await open(t);
  const { api } = gateway;
  const dearer = await api.post("/promotions", { ...week, items: [{ sku: "a", price: "3.00" }] });
  await api.post("/promotions", { ...week, items: [{ sku: "a", price: "2.50" }] });
  gateway.setClock("2027-03-04T12:00:00Z");
  assert.equal((await api.get("/products/a")).current_price, "2.50");
  assert.equal((await api.get(`/updates/${dearer.update}?wait=180`)).withdrawn, true);
});

test("one that is brought forward to now still lets a longer offer return", async (t) => {
  const gateway = await open(t);
  const { api } = gateway;
  await api.post("/prices", [{ sku: "b", sale_price: "3.50", ends_at: "2027-03-31" }]);
  const early = await api.post("/promotions", {
    ...week,
    ends_at: "2027-03-05",
    items: [{ sku: "b", sale_price: "3.00" }],
  });
  await api.patch(`/promotions/${early.id}`, { starts_at: null });

  gateway.setClock("2027-03-04T12:00:00Z");
  assert.deepEqual(await prices(api), ["1.95", "3.00", "9.00"]);
  gateway.setClock("2027-03-06T12:00:00Z");
  assert.deepEqual(await prices(api), ["1.95", "3.50", "9.00"]);
});

test("a running one that is sent again keeps its prices, and a store cannot edit the chain's", async (t) => {
  const gateway = await open(t);
  const { api } = gateway;
  const put = () => api.put("/promotions/keys/spring", { ...week, skus: ["b", "c"], percent: 20 });
  await put();
  gateway.setClock("2027-03-05T12:00:00Z");
  await api.post("/prices", [
    { sku: "b", price: "6.00" },
    { sku: "c", price: "10.00", sale_price: null },
  ]);
  await put();
  assert.deepEqual(await prices(api), ["1.95", "3.20", "10.00"]);

  const items = [{ sku: "a", sale_price: "1.50" }];
  const { id } = await api.post("/promotions?price_source=chain", { ...week, items });
  await api.refuses(409, /the chain's promotion/, "PATCH", `/promotions/${id}`, { ends_at: "2027-03-20" });
  await api.refuses(409, /the chain's promotion/, "DELETE", `/promotions/${id}`);
  await api.refuses(422, /sale_price: must not be null/, "POST", "/promotions", {
    ...week,
    items: [{ sku: "a", sale_price: null }],
  });
});

test("one that never started leaves its update withdrawn", async (t) => {
  const { api } = await open(t);
  const { id, update } = await api.post("/promotions", { ...week, skus: ["a", "b"], percent: "12.5" });
  await api.delete(`/promotions/${id}`);
  const { withdrawn, withdrawn_skus } = await api.get(`/updates/${update}`);
  assert.deepEqual([withdrawn, withdrawn_skus], [true, ["a", "b"]]);
});

test("a bad promotion is refused whole, with its cause", async (t) => {
  const { api } = await open(t);
  const offer = { sku: "a", sale_price: "1.00" };
  const bad: [RegExp, object][] = [
    [/^name/, { name: "", items: [offer] }],
    [/^items: a promotion needs/, {}],
    [/^percent: is needed/, { skus: ["a"] }],
    [/^percent: must be/, { skus: ["a"], percent: 100 }],
    [/^percent: must be/, { skus: ["a"], percent: 10.001 }],
    [/^skus\[1\].*"zz"/, { skus: ["a", "zz"], percent: 10 }],
    [/^items\[1\].*"zz"/, { items: [offer, { ...offer, sku: "zz" }] }],
    [/^items\[1\].*twice/, { items: [offer, offer] }],
    [/^items\[0\].ends_at/, { items: [{ ...offer, ends_at: "2027-04-01" }] }],
    [/^items\[0\].price/, { items: [{ sku: "a", price: "1.00" }], ends_at: null }],
    [/^ends_at: is in the past/, { items: [offer], starts_at: null, ends_at: "2027-02-01" }],
  ];
  for (const [cause, body] of bad) await api.refuses(422, cause, "POST", "/promotions", { ...week, ...body });
  assert.deepEqual((await api.get("/products/a")).scheduled, []);
});

test("its one update follows every label to the glass", async (t) => {
  const shop = await openShop(t, { tags: { [smallPanel]: 2 } });
  const skus = shop.linkedTags.map(({ sku }) => sku);
  const { id, update } = await shop.api.post("/promotions", { name: "Now", skus, percent: 20 });
  assert.equal((await shop.done(update)).shown, 2);
  await shop.assertShown();
  assert.equal((await shop.done((await shop.api.delete(`/promotions/${id}`)).update)).shown, 2);
  await shop.assertShown();
});

test("a promotion with a key is made, repeated, moved and withdrawn, without the products that are missing", async (t) => {
  const gateway = await open(t);
  const { api } = gateway;
  const path = "/promotions/keys/week-10";
  const items = ["a", "new"].map((sku) => ({ sku, sale_price: "1.50" }));
  const made = await api.put(path, { ...week, items });
  assert.deepEqual([made.key, made.products, made.missing], ["week-10", 1, ["new"]]);
  const { scheduled } = await api.get("/products/a");
  assert.equal(scheduled.length, 1);
  assert.equal((await api.put(path, { ...week, items })).id, made.id);
  assert.deepEqual((await api.get("/products/a")).scheduled, scheduled);

  await api.put("/products/new", { name: "New", price: "2.00" });
  const moved = await api.put(path, { name: "Now", ends_at: "2027-03-02", items });
  assert.deepEqual([moved.starts_at, moved.missing], [null, []]);
  assert.deepEqual(await prices(api), ["1.50", "4.00", "9.00", "1.50"]);
  const halved = { name: "Half", ends_at: "2027-03-02", skus: ["b", "gone"], percent: 50 };
  assert.deepEqual((await api.put(path, halved)).missing, ["gone"]);
  assert.deepEqual(await prices(api), ["1.95", "2.00", "9.00", "2.00"]);

  await api.delete(`${path}?price_source=chain`);
  assert.equal((await api.get(`/promotions/${made.id}`)).key, "week-10", "the chain's keys are its own");
  gateway.setClock("2027-03-05T12:00:00Z");
  assert.equal((await api.put(path, halved)).state, "ended");
  await api.delete(path);
  assert.deepEqual(await api.delete(path), { update: null });
  assert.equal((await api.get("/promotions")).total, 0);
  await api.refuses(422, /key: must be/, "PUT", "/promotions/keys/a.b", { ...week, items });
  await api.refuses(422, /needs 1 to/, "PUT", path, week);
});

test("prices that name another currency than the store's change nothing", async (t) => {
  const { api } = await open(t);
  const wrong = /in "CZK", but this store's currency is EUR/;
  await api.refuses(422, wrong, "POST", "/prices?currency=CZK", [{ sku: "a", price: "49.00" }]);
  await api.refuses(422, wrong, "POST", "/imports?currency=CZK", "sku,price\na,49.00\n");
  await api.refuses(422, wrong, "POST", "/promotions?currency=CZK", { name: "Now", skus: ["a"], percent: 5 });
  await api.post("/imports?currency=eur", "sku,price\nb,4.10\n");
  assert.deepEqual(await prices(api), ["1.95", "4.10", "9.00"]);
});
