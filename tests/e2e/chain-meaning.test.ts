// What a chain's message means to a store: the same whenever it is read, and in the store's currency and zone.
import assert from "node:assert/strict";
import { test } from "node:test";
import { type Gateway, inkrail } from "./support/gateway.js";
import { Chain, pricesOf, temporaryFile } from "./support/publishing.js";

const DAY = 86_400_000;
const inDays = (days: number) => new Date(Date.now() + days * DAY).toISOString();
const product = (store: Gateway, sku: string) => store.api.get(`/products/${sku}`);
const shelf = async (store: Gateway) => (await store.api.list("/products")).map((item) => item.current_price);
const problems = async (store: Gateway) =>
  (await store.api.get("/chain")).problems.map((item: any) => item.message);

test("a store that reads late takes an announced price, and a rise whose offer has ended", async (t) => {
  const chain = await Chain.open(t);
  const live = await chain.openStore("live");
  await chain.office.publish("sku,name,price\njam,Jam,1.99\ntea,Tea,4.00");
  await chain.send("chain.prices", [{ sku: "jam", price: "3.00", starts_at: inDays(4) }]);
  await chain.office.publish("sku,price\njam,1.79");
  await chain.send("chain.prices", [
    { sku: "tea", price: "4.50" },
    { sku: "tea", sale_price: "3.50", ends_at: inDays(2) },
  ]);
  await chain.caughtUp(live);
  assert.deepEqual(await shelf(live), ["1.79", "3.50"]);

  await chain.setClock(inDays(5));
  const late = await chain.openStore("late");
  await chain.caughtUp(late);
  assert.deepEqual(await shelf(late), ["3.00", "4.50"]);
  assert.deepEqual(await shelf(live), ["3.00", "4.50"]);
  assert.deepEqual(await problems(late), []);
});

test("a new and a restored store have the history and the 30-day low of a live one", async (t) => {
  const chain = await Chain.open(t, { clock: "2031-01-01T08:00:00Z" });
  const [live, restored] = await Promise.all([chain.openStore("live"), chain.openStore("restored")]);
  const publishOn = async (day: string, rows: string) => {
    await chain.setClock(`2031-${day}T09:00:00Z`);
    await chain.office.publish(`sku,name,price,sale_price\n${rows}`);
    await chain.caughtUp(live, restored);
  };
  await publishOn("01-01", "lawful,Jam,1.00,\nfalse,Tea,2.00,");
  const backup = temporaryFile("");
  assert.equal((await inkrail(["backup", "--data", restored.data, `${backup}.db`])).code, 0);
  await publishOn("01-10", "lawful,Jam,2.00,");
  await publishOn("03-01", "false,Tea,3.00,");
  await publishOn("03-05", "lawful,Jam,2.00,1.50\nfalse,Tea,3.00,2.50");

  await restored.stop();
  assert.equal((await inkrail(["restore", "--data", restored.data, `${backup}.db`])).code, 0);
  const [, opened] = await Promise.all([restored.start(), chain.openStore("new")]);
  await chain.caughtUp(restored, opened);
  const wanted = await pricesOf(live);
  const { lawful, false: unlawful } = wanted.products;
  assert.deepEqual([lawful.prior_price, lawful.reduction_percent], ["2.00", 25]);
  assert.equal(unlawful.reduction_percent, null);
  assert.deepEqual(
    lawful.history.map(({ at }: any) => at),
    ["03-05", "01-10", "01-01"].map((day) => `2031-${day}T09:00:00Z`),
  );
  assert.deepEqual(await pricesOf(restored), wanted);
  assert.deepEqual(await pricesOf(opened), wanted);
});

test("a message in another currency is a problem, and nothing of it is applied", async (t) => {
  const chain = await Chain.open(t);
  const { office } = chain;
  const czech = await chain.openStore("praha", { currency: "CZK" });
  const named = async () =>
    /Inkrail-Currency: (\w+)/.exec((await chain.message("inkrail.chain.>")).headers)?.[1];
  await office.publish("sku,name,price\njam,Jam,49.00");
  assert.equal(await named(), undefined);

  const euros = [
    ["sku,price\njam,1.91", "--currency", "eur"],
    ["sku,Price (EUR)\njam,1.92"],
    ["sku,price\njam,1.93 €"],
    ["sku;Preis;Währung\njam;1,94;EUR"],
  ];
  for (const [file, ...flags] of euros) {
    assert.match(await office.publish(file, ...flags), /1 sent/);
    assert.equal(await named(), "EUR", file);
  }
  await chain.send("chain.prices", [{ sku: "jam", price: "1.95" }], { "Inkrail-Currency": "EUR" });
  await chain.caughtUp(czech);
  assert.deepEqual(await shelf(czech), ["49.00"]);
  assert.deepEqual(
    await problems(czech),
    Array(5).fill(`currency: the prices are in "EUR", but this store's currency is CZK`),
  );

  await office.publish("sku;price\njam;52,90 Kč");
  await chain.caughtUp(czech);
  assert.deepEqual([await named(), await shelf(czech)], ["CZK", ["52.90"]]);
  await office.publish("sku,price,currency\njam,0.625,KWD", "--decimal", "point");
  assert.match((await chain.message("inkrail.chain.>")).body, /"0.625"/);
  await office.publish("sku,price\njam,$1.96");
  assert.equal(await named(), undefined, "many currencies have this sign");

  for (const [cause, file, ...flags] of [
    [/in EUR, but --currency is CZK/, "sku,price\njam,1.99 €", "--currency", "CZK"],
    [/in USD and in EUR; publish one/, "sku,price,currency\njam,4.50,USD\ntea,2.00,EUR"],
  ] as const) {
    const run = await office.try("publish", temporaryFile(file), ...flags);
    assert.equal(run.code, 1);
    assert.match(run.stderr, cause);
  }
});

test("dates without an offset are read in each store's zone, unless --time-zone is given", async (t) => {
  const chain = await Chain.open(t, { clock: "2031-06-01T12:00:00Z" });
  const { office } = chain;
  const stores = await Promise.all([
    chain.openStore("berlin", { time_zone: "Europe/Berlin" }),
    chain.openStore("tokyo", { time_zone: "Asia/Tokyo" }),
  ]);
  const head = "sku,name,price,sale_price,sale_starts,sale_ends";
  const list = `${head}\njam,Jam,2.00,1.50,06.06.2031,08.06.2031\ntea,Tea,4.00,3.00,2031-06-06T10:00:00+01:00,`;
  const dates = async (sku: string) => {
    await chain.caughtUp(...stores);
    const found = await Promise.all(stores.map((store) => product(store, sku)));
    return found.map(({ sale_starts, sale_ends }) => [sale_starts, sale_ends]);
  };
  await office.publish(list, "--time-zone", "UTC");
  assert.deepEqual(await dates("jam"), Array(2).fill(["2031-06-06T00:00:00Z", "2031-06-09T00:00:00Z"]));
  assert.match(await office.publish(list), /1 sent, 1 unchanged/);
  assert.deepEqual(await dates("jam"), [
    ["2031-06-05T22:00:00Z", "2031-06-08T22:00:00Z"],
    ["2031-06-05T15:00:00Z", "2031-06-08T15:00:00Z"],
  ]);
  assert.deepEqual(await dates("tea"), Array(2).fill(["2031-06-06T09:00:00Z", null]));

  await chain.send("chain.prices", [{ sku: "tea", price: "5.00", starts_at: "2031-06-06" }]);
  await chain.setClock("2031-06-05T16:00:00Z");
  assert.match(await office.publish(list), /1 sent, 1 unchanged/, "the rise has come in Tokyo only");
  await chain.setClock("2031-06-05T23:00:00Z");
  assert.match(await office.publish(list), /1 sent, 1 unchanged/, "and now in Berlin");
  await chain.caughtUp(...stores);
  for (const store of stores) assert.equal((await product(store, "tea")).price, "4.00");
  await chain.setClock("2031-06-07T12:00:00Z");
  assert.match(await office.publish(list), /1 sent/, "and in every other zone");
  assert.match(await office.publish(list), /0 sent/);
});

test("card prices, multi-buys and markdowns arrive from a list and from another program", async (t) => {
  const chain = await Chain.open(t, { clock: "2031-06-01T12:00:00Z" });
  const store = await chain.openStore("1", { time_zone: "Europe/Berlin" });
  const terms = {
    a: { card_price: "1.50", condition: "With the app" },
    b: { multi_buy: { quantity: 3, pay_for: 2 } },
    c: { sale_price: "0.50", markdown: true },
  };
  const list = Object.entries(terms).map(([sku, own]) => ({ sku, name: sku, price: "2.00", ...own }));
  Object.assign(list[0], { card_price_ends: "2031-06-10" });
  await chain.office.publish(JSON.stringify(list));
  assert.match(await chain.office.publish(JSON.stringify(list)), /0 sent, 3 unchanged/);
  await chain.send("chain.prices", [{ sku: "a", multi_buy: { quantity: 2, price: "3.00" } }]);
  await chain.caughtUp(store);
  const [a, b, c] = await store.api.list("/products");
  assert.deepEqual(
    [a.card_price, a.condition, a.card_price_ends, a.multi_buy.price],
    ["1.50", "With the app", "2031-06-10T22:00:00Z", "3.00"],
  );
  assert.deepEqual([b.multi_buy.pay_for, c.markdown, c.current_price], [2, true, "0.50"]);
});

test("a list that is read late can prolong a card price that would have ended meanwhile", async (t) => {
  const chain = await Chain.open(t, { clock: "2031-06-01T12:00:00Z" });
  const jam = { sku: "a", name: "Jam", card_price: "1.50" };
  await chain.send("chain.products", [{ ...jam, price: "2.00", card_price_ends: "2031-06-05" }]);
  await chain.send("chain.products", [{ ...jam, price: "2.10", card_price_ends: "2031-06-30" }]);
  await chain.setClock("2031-06-10T12:00:00Z");
  const late = await chain.openStore("late");
  await chain.caughtUp(late);
  assert.equal((await product(late, "a")).card_price_ends, "2031-07-01T00:00:00Z");
});

test("head office makes, repeats, moves and withdraws a promotion, also in a store that lacks a product", async (t) => {
  const chain = await Chain.open(t, { clock: "2031-06-01T12:00:00Z" });
  const { office } = chain;
  const [large, small] = await Promise.all([chain.openStore("large"), chain.openStore("small")]);
  await office.publish("sku,name,price\njam,Jam,2.00\ntea,Tea,4.00");
  await chain.caughtUp(large, small);
  await small.api.delete("/products/tea");
  await large.api.patch("/products/jam", { price: "3.00" });
  const promote = async (changes: object, ...flags: string[]) => {
    const summer = {
      name: "Summer",
      ends_at: "2031-06-20",
      skus: ["jam", "tea", "typo"],
      percent: 25,
      ...changes,
    };
    const run = await office.try("promote", temporaryFile(summer), "--promotion", "summer", ...flags);
    await chain.caughtUp(large, small);
    return run.stdout + run.stderr;
  };

  assert.match(await promote({ starts_at: "2031-06-10" }), /"typo".*\n.*"summer" is published/);
  const before = await pricesOf(large);
  await chain.setClock("2031-06-02T12:00:00Z");
  assert.match(await promote({ starts_at: "2031-06-10" }), /is replaced/);
  assert.deepEqual(await pricesOf(large), before);
  assert.match(await promote({ percent: 100 }), /percent: must be above 0/);
  assert.match(await promote({}, "--dry-run"), /would be replaced/);
  assert.deepEqual(await shelf(small), ["2.00"]);

  await promote({}, "--time-zone", "Asia/Tokyo");
  assert.deepEqual([await shelf(large), await shelf(small)], [["3.00", "3.00"], ["1.50"]]);
  assert.equal((await product(small, "jam")).sale_ends, "2031-06-20T15:00:00Z");
  await large.api.patch("/products/jam", { price_source: "chain" });
  assert.deepEqual(await shelf(large), ["1.50", "3.00"]);

  assert.doesNotMatch(await office.run("withdraw", "--promotion", "summer"), /warning/);
  assert.match(await office.run("withdraw", "--promotion", "summer"), /no promotion has the key/);
  await chain.caughtUp(large, small);
  assert.deepEqual([await shelf(large), await shelf(small)], [["2.00", "4.00"], ["2.00"]]);
  for (const store of [large, small]) {
    assert.deepEqual([await store.api.list("/promotions"), await problems(store)], [[], []]);
  }
  assert.equal((await office.try("withdraw", "--promotion", "a.b")).code, 2);
});

test("publish warns of rows that end or withdraw a promotion's price", async (t) => {
  const { office } = await Chain.open(t);
  const list = "sku,name,price,sale_price,sale_starts\njam,Jam,2.00,,\ntea,Tea,4.00,3.50,\noil,Oil,5.00,,";
  const promote = (key: string, promotion: object) =>
    office.run("promote", temporaryFile({ name: key, percent: 25, ...promotion }), "--promotion", key);
  await office.publish(list);
  await promote("planned", { skus: ["jam"], starts_at: inDays(3), ends_at: inDays(6) });
  await promote("running", { skus: ["tea"], ends_at: inDays(6) });
  assert.doesNotMatch(await office.publish("sku,price\njam,2.10\ntea,4.10"), /warning/);

  assert.match(
    await office.publish(list, "--dry-run"),
    /warning: row 2: .*ends the price that a promotion gives "jam".*\b1 more/,
  );
});
