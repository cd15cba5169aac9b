// Categories, markdowns, card prices and multi-buys in imports and exports.
import assert from "node:assert/strict";
import { test } from "node:test";
import { type Api, startGateway } from "./support/gateway.js";

const clock = "2027-03-01T12:00:00Z";
const RELEASE_1_HEADERS =
  "sku,name,brand,price,sale_price,sale_starts,sale_ends,quantity,unit_price,unit_price_per,prior_price,deposit,gtins";

/** Asserts the counts of created, updated and unchanged products, and that there is no problem. */
async function assertImport(api: Api, file: string | object, expected: number[], query = "") {
  const answer = await api.post(`/imports${query}`, file);
  assert.deepEqual(answer.problems, []);
  assert.deepEqual([answer.created, answer.updated, answer.unchanged], expected);
}

async function assertProduct(api: Api, sku: string, expected: object) {
  const product = await api.get(`/products/${sku}`);
  assert.deepEqual(product, { ...product, ...expected });
}

test("JSON products set, keep and end each member", async (t) => {
  const { api } = await startGateway(t, { clock });
  const members = {
    category: "Drinks",
    sold_out: true,
    anchor_price: "1.90",
    sale_price: "1.50",
    markdown: true,
    card_price: "1.20",
    condition: "With the club card",
    multi_buy: { quantity: 2, price: "2.50" },
  };
  const file = [
    { sku: "1", name: "Tea", price: "2.00", ...members },
    { sku: "2", name: "Jam", price: 3, multi_buy: { quantity: 3, pay_for: 2 } },
  ];
  await assertImport(api, file, [2, 0, 0]);
  await assertImport(api, file, [0, 0, 2]);
  await assertImport(api, [{ sku: "1", price: "2.10", condition: "used" }], [0, 1, 0]);
  await assertProduct(api, "1", members);
  await assertProduct(api, "2", { multi_buy: { quantity: 3, pay_for: 2 }, card_price: null });

  const dated = [{ sku: "1", card_price: "1.20", card_price_ends: "2027-03-07" }];
  await assertImport(api, dated, [0, 1, 0], "?dry_run=1");
  await assertProduct(api, "1", { card_price_ends: null });
  await assertImport(api, dated, [0, 1, 0]);
  await assertImport(api, dated, [0, 0, 1]);
  await assertProduct(api, "1", { ...members, card_price_ends: "2027-03-08T00:00:00Z" });

  const over = [{ sku: "2", multi_buy: { quantity: 3, pay_for: 2 }, multi_buy_ends: "2027-02-01" }];
  await assertImport(api, over, [0, 1, 0]);
  await assertProduct(api, "2", { multi_buy: null });

  const nulls = Object.fromEntries(Object.keys(members).map((name) => [name, null]));
  await assertImport(api, [{ sku: "1", ...nulls }], [0, 1, 0]);
  await assertProduct(api, "1", { ...nulls, sold_out: false, markdown: false });
});

test("what the gateway gives out imports again unchanged", async (t) => {
  const [{ api }, other] = await Promise.all([startGateway(t, { clock }), startGateway(t, { clock })]);
  const ends_at = "2027-03-08T10:00:00.500Z";
  const products = {
    card: { category: "=A1", anchor_price: "1.90", quantity: "400 g", fields: { condition: "new" } },
    free: { card_price: 0, condition: "new", sold_out: true, name: " two\nlines " },
    marked: { sale_price: "1.50", prior_price: "2.00", markdown: true, quantity: "750 ml" },
    multi: { multi_buy: { quantity: 3, pay_for: 2 } },
    overtaken: { price: "1.20", sale_price: "1.50", prior_price: "2.00" },
    pair: {},
  };
  for (const [sku, product] of Object.entries(products))
    await api.put(`/products/${sku}`, { name: sku, price: "2.00", ...product });
  await api.post("/prices", [
    { sku: "card", card_price: "1.20", condition: "+1, with card", starts_at: "2027-02-01", ends_at },
    { sku: "pair", multi_buy: { quantity: 2, price: "3.00" }, ends_at },
  ]);
  const count = Object.keys(products).length;
  const before = await api.list("/products");
  const file: string = await api.get("/exports/products.csv");
  assert.ok(file.startsWith(`\uFEFF${RELEASE_1_HEADERS},fields.condition,category,`));
  assert.doesNotMatch(file, /(^|,)"?[=+@-]/m);

  await assertImport(other.api, file, [count, 0, 0]);
  assert.deepEqual(await other.api.list("/products"), before);
  await assertImport(api, file, [0, 0, count], "?keep_fields=1");
  await assertImport(api, await api.get("/products"), [0, 0, count]);

  await t.test("an export of release 1 leaves the newer members alone", async () => {
    const rows = ["card,card,,2.00,,,,400 g,,,,,", "marked,marked,,2.00,1.50,,,750 ml,,,2.00,,"];
    await assertImport(api, [RELEASE_1_HEADERS, ...rows, ""].join("\r\n"), [0, 0, 2]);
    assert.deepEqual(await api.list("/products"), before);
  });

  await t.test("also while a markdown interrupts an offer, and more is scheduled", async () => {
    await api.post("/prices", [{ sku: "card", sale_price: "1.80", ends_at: "2027-04-01" }]);
    await api.post("/prices", [
      { sku: "card", sale_price: "0.90", markdown: true, ends_at },
      { sku: "multi", card_price: "1.00", starts_at: "2027-05-01" },
    ]);
    const listed = await api.list("/products");
    assert.equal(listed[0].interrupted.length, 1);
    await assertImport(api, listed, [0, 0, count]);
    await assertImport(api, await api.get("/exports/products.csv"), [0, 0, count]);
    assert.deepEqual(await api.list("/products"), listed);
  });

  await t.test("an edit counts", async () => {
    await assertImport(other.api, file.replace(",no,1.20,", ",no,1.10,"), [0, 1, count - 1]);
    await assertProduct(other.api, "card", { card_price: "1.10", card_price_ends: ends_at });
  });
});
