import assert from "node:assert/strict";
import { after, before, test } from "node:test";
import { type Api, Gateway, startGateway } from "./support/gateway.js";

let gateway: Gateway;
let api: Api;

before(async () => {
  gateway = await Gateway.start();
  api = gateway.api;
});
after(() => gateway.stop());

async function skus(query: string): Promise<string[]> {
  return (await api.list(`/products?${query}`)).map(({ sku }) => sku);
}

test("a SKU may hold spaces, slashes and any script", async () => {
  const sku = "Tee 1/2 ü 茶?#%";
  const path = `/products/${encodeURIComponent(sku)}`;
  const product = await api.put(path, { name: "Tea", price: 3.5, quantity: "250 g" });
  assert.deepEqual([product.sku, product.price, product.unit_price], [sku, "3.50", "14.00"]);
  await api.refuses(412, /already/, "PUT", path, { price: 1 }, { "If-None-Match": "*" });
  assert.equal((await api.get(path)).current_price, "3.50");

  assert.ok((await api.delete(path)).update > product.update);
  await api.refuses(404, /no product/, "GET", path);
  await api.refuses(404, /no product/, "PATCH", path, { price: 1 });
  assert.equal((await api.get(`${path}/history`)).total, 1);
});

test("search ignores case and accents, and puts an exact SKU first", async () => {
  await api.put("/products/a-77", { name: "KEČAP blagi 77", brand: "Żubr", price: 1, gtins: ["04252614"] });
  await api.put("/products/77", { name: "Молоко 100%", price: 1, sale_price: 0.5, gtins: ["036000291452"] });
  await api.put("/products/177", {
    name: "חלב 原味酸奶",
    price: 1,
    sale_price: 0.5,
    sale_starts: "2090-01-01",
  });
  const found = (q: string) => skus(`q=${encodeURIComponent(q)}`);
  assert.deepEqual(await found("zubr Kecap"), ["a-77"]);
  assert.deepEqual(await found("мОЛОКО"), ["77"]);
  assert.deepEqual(await found("酸奶"), ["177"]);
  assert.deepEqual(await found("%"), ["77"]);
  assert.deepEqual(await found("00291"), ["77"]);
  assert.deepEqual(await skus("q=77&limit=1"), ["77", "177", "a-77"]);
  assert.equal((await api.get("/products?q=77&limit=1")).total, 3);
  assert.deepEqual(await skus("limit=2"), ["177", "77", "a-77"]);
  assert.deepEqual(await skus("code=0036000291452"), ["77"]);
  assert.deepEqual(await skus("code=042100005264"), ["a-77"]);
  assert.deepEqual(await skus("code=0029"), []);
  assert.deepEqual(await skus("offer=running"), ["77"]);
  assert.deepEqual(await skus("offer=scheduled&q=77"), ["177"]);
});

test("prices are all or nothing, and the history tells who set each", async () => {
  await api.put("/products/jam", { name: "Jam", price: "2.00" });
  const entries = [
    { sku: "jam", price: "2.10" },
    { sku: "nothing", price: "1.00" },
  ];
  await api.refuses(422, /\[1\]\.sku: .*"nothing"/, "POST", "/prices", entries);
  await api.refuses(422, /\[0\]\.price: is negative/, "POST", "/prices", [{ sku: "jam", price: -1 }]);
  await api.refuses(422, /array/, "POST", "/prices", { sku: "jam", price: 1 });

  const till = await gateway.as("pricer");
  await till.post("/prices", [{ sku: "jam", price: "2.20" }]);
  await till.post("/prices", [{ sku: "jam", price: "2.20" }]);
  const history = await api.list("/products/jam/history?limit=1");
  assert.deepEqual(
    history.map(({ price }) => price),
    ["2.20", "2.00"],
  );
  assert.match(history[0].by, /pricer/);
  assert.deepEqual(await api.get("/products/jam/history?q=PRICER"), {
    items: [history[0]],
    total: 1,
    next: null,
  });
  assert.equal((await api.get("/products/jam/history?q=api")).total, 2);
  await api.delete("/products/jam");
  assert.equal((await api.get("/products/jam/history?q=nobody")).total, 0);
});

test("a request repeated with its Idempotency-Key changes nothing, even after a crash", async () => {
  const key = { "Idempotency-Key": "till-1/42" };
  await api.put("/products/oil", { price: "5.00" });
  const first = await api.post("/prices", [{ sku: "oil", price: "5.50" }], key);
  await api.post("/prices", [{ sku: "oil", price: "6.00" }]);
  await gateway.kill();
  api = (await gateway.start()).api;
  assert.deepEqual(await api.post("/prices", [{ price: "5.50", sku: "oil" }], key), first);
  assert.equal((await api.get("/products/oil")).price, "6.00");
  await api.refuses(422, /Idempotency-Key/, "POST", "/prices", [{ sku: "oil", price: "7.00" }], key);
});

test("settings are checked, and a new currency keeps face values or is refused", async (t) => {
  const { api } = await startGateway(t);
  for (const bad of [
    { currency: "EURO" },
    { locale: "nowhere" },
    { time_zone: "CEST+1" },
    { pricing_rules: "ca" },
  ]) {
    await api.refuses(422, new RegExp(`^${Object.keys(bad)[0]}:`), "PATCH", "/settings", bad);
  }
  await api.put("/products/1", { price: "3.50", deposit: "1.00" });
  await api.refuses(409, /product "1"/, "PATCH", "/settings", { currency: "JPY" });
  assert.equal((await api.get("/settings")).currency, "EUR");

  const settings = await api.patch("/settings", { currency: "kwd", locale: "ar_KW" });
  assert.deepEqual([settings.currency, settings.currency_decimals, settings.locale], ["KWD", 3, "ar-KW"]);
  const product = await api.get("/products/1");
  assert.deepEqual([product.price, product.deposit], ["3.500", "1.000"]);
  const history = await api.list("/products/1/history");
  assert.deepEqual(
    history.map(({ price, currency }) => `${price} ${currency}`),
    ["3.500 KWD", "3.50 EUR"],
  );
});

test("products are found by category, and by whether they have a label", async (t) => {
  const { api } = await startGateway(t);
  const found = async (query: string) => (await api.list(`/products?${query}`)).map(({ sku }) => sku);
  const wine = { name: "Rioja", price: "9.00", category: "Wine", sold_out: true, anchor_price: "8.50" };
  const product = await api.put("/products/1", wine);
  assert.deepEqual(product, { ...product, ...wine });
  await api.put("/products/2", { name: "Rye", price: "2.00" });
  await api.post("/tags", [{ id: "00000000000000a1", panel: "bwr-2in9", key: "ab".repeat(16), sku: "2" }]);
  assert.deepEqual(await found("category=wine"), ["1"]);
  assert.deepEqual(await found("category="), ["2"]);
  assert.deepEqual(await found("labelled=1"), ["2"]);
  assert.deepEqual(await found("labelled=0&q=r"), ["1"]);
  assert.deepEqual(await found("labelled=0&q=2"), []);
});

test("a daily list that repeats its offer leaves an interruption alone", async (t) => {
  const gateway = await startGateway(t, { clock: "2027-03-01T12:00:00Z" });
  const { api } = gateway;
  const list = "sku,name,price,sale_price,sale_ends\n1,Jam,1.99,1.49,2027-03-31\n";
  const price = async () => (await api.get("/products/1")).current_price;
  await api.post("/imports", list);
  await api.post("/prices", [
    { sku: "1", sale_price: "0.99", starts_at: "2027-03-06", ends_at: "2027-03-07" },
  ]);
  gateway.setClock("2027-03-06T06:00:00Z");
  assert.equal((await api.post("/imports", list)).unchanged, 1);
  assert.equal(await price(), "0.99");
  const product = await api.get("/products/1");
  assert.deepEqual(await api.put("/products/1", product), {
    ...product,
    update: (await api.get("/updates")).items[0].id,
  });
  gateway.setClock("2027-03-08T06:00:00Z");
  assert.equal(await price(), "1.49");
});
