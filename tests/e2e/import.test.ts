import assert from "node:assert/strict";
import { closeSync, openSync, readFileSync, readdirSync, writeFileSync, writeSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { type Api, inkrail, startGateway, temporaryFolder, waitFor } from "./support/gateway.js";
import { openShop, smallPanel } from "./support/shop.js";

function counts({ created, updated, unchanged, skipped }: any): number[] {
  return [created, updated, unchanged, skipped];
}

async function assertImport(api: Api, file: string | Buffer, expected: number[], query = "") {
  const answer = await api.post(`/imports${query}`, file);
  assert.deepEqual(counts(answer), expected, JSON.stringify(answer.problems));
  return answer;
}

test("importing prices", async (t) => {
  const { api } = await startGateway(t);
  await assertImport(
    api,
    "sku,name,brand,price,ean\n001,Tea,Hill,2.00,96385074\n002,Jam,,3.00,\n",
    [2, 0, 0, 0],
  );

  await t.test("a dry run shows the changes, flags large changes, and changes nothing", async () => {
    const answer = await assertImport(api, "sku,price\n001,2.10\n002,30.00\n", [0, 2, 0, 0], "?dry_run=1");
    assert.deepEqual(answer.changes, [
      { row: 3, sku: "002", name: "Jam", old_price: "3.00", new_price: "30.00", flagged: true },
      { row: 2, sku: "001", name: "Tea", old_price: "2.00", new_price: "2.10", flagged: false },
    ]);
    assert.equal(answer.update, null);
    assert.equal((await api.get("/products/002")).price, "3.00");
  });

  await t.test("strict refuses the whole file, whenever the error is found", async () => {
    await api.refuses(
      422,
      /row 3, column "price"/,
      "POST",
      "/imports?strict=1",
      "sku,price\n001,2.10\n002,x\n",
    );
    await api.refuses(
      422,
      /needs a name/,
      "POST",
      "/imports?strict=1",
      "sku,name,price\n001,,2.10\n003,,1\n",
    );
    assert.equal((await api.get("/products/001")).price, "2.00");
  });

  await t.test("good rows are applied, and absent columns left alone", async () => {
    const { problems } = await assertImport(api, "sku,price\n001,2.10\n002,x\n", [0, 1, 0, 1]);
    assert.deepEqual([problems[0].row, problems[0].column], [3, "price"]);
    const { name, brand, gtins, price } = await api.get("/products/001");
    assert.deepEqual([name, brand, gtins, price], ["Tea", "Hill", ["96385074"], "2.10"]);
  });

  await t.test("SKUs that lost their zeros make no new products", async () => {
    const { problems } = await assertImport(api, "sku,name,price\n1,Tea,2.20\n2,Rice,1.00\n", [1, 0, 0, 1]);
    assert.match(problems[0].message, /"001" without its leading zeros/);
  });

  await t.test("a new product keyed by another's barcode gets a warning", async () => {
    const { problems } = await assertImport(
      api,
      "ean,name,price\n96385074,Tea,2.20\n",
      [1, 0, 0, 0],
      "?dry_run=1",
    );
    assert.match(problems[0].message, /"001" has this barcode/);
  });

  await t.test("a mapping is remembered for its header row, but not from a dry run", async () => {
    const file = (price: string) => `Key;VK1;VK2\n001;9,00;${price}\n`;
    const mapping = "?column.sku=Key&column.price=VK2";
    await assertImport(api, file("2,30"), [0, 1, 0, 0], `${mapping}&dry_run=1`);
    const { body } = await api.refuses(422, /column\.sku=HEADER/, "POST", "/imports", file("2,30"));
    assert.deepEqual([body.headers, body.sample], [["Key", "VK1", "VK2"], [["001", "9,00", "2,30"]]]);
    await assertImport(api, file("2,30"), [0, 1, 0, 0], mapping);
    await assertImport(api, `Tuesday\n${file("2,40")}`, [0, 1, 0, 0]);
    assert.equal((await api.get("/products/001")).price, "2.40");
  });

  await t.test("today's list leaves next week's offer, and next week's list today's price", async () => {
    await api.post("/prices", [{ sku: "002", sale_price: "2.00", starts_at: "2090-01-01" }]);
    await assertImport(api, "sku,price,sale price\n002,3.00,2.50\n", [0, 1, 0, 0]);
    await assertImport(api, "sku,price,sale price\n002,3.00,\n", [0, 1, 0, 0]);
    const later = "sku,price,valid from\n002,3.50,2089-01-01\n";
    await assertImport(api, later, [0, 1, 0, 0]);
    await assertImport(api, later, [0, 0, 1, 0]);
    const { current_price, scheduled } = await api.get("/products/002");
    assert.equal(current_price, "3.00");
    assert.deepEqual(
      scheduled.map((entry: any) => entry.price ?? entry.sale_price),
      ["3.50", "2.00"],
    );
  });

  await t.test("each fixture is unchanged the second time", async () => {
    for (const name of readdirSync("tests/fixtures/import")) {
      const file = readFileSync(join("tests/fixtures/import", name));
      const { created, skipped } = await api.post("/imports", file);
      assert.ok(created > 0, name);
      await assertImport(api, file, [0, 0, created, skipped]);
    }
  });
});

test("an export imports again unchanged, here or elsewhere, and holds no formula", async (t) => {
  const [{ api }, other] = await Promise.all([startGateway(t), startGateway(t)]);
  const products = {
    "007": { name: '=HYPERLINK("x")', brand: "@a", price: 0, gtins: ["4006381333931", "36000291452", "0"] },
    "3.85E+12": { name: " two\nlines; =1 ", price: 1, sale_price: 2, fields: { "-a": "+1", Price: "'x" } },
    Total: { price: 1234, quantity: "1,000", deposit: "0.25" },
    "a,b": {
      name: "Ham",
      price: 2,
      sale_price: 1.5,
      quantity: "400 g",
      unit_price: "7.135",
      prior_price: 1.9,
    },
    later: {
      name: "-",
      price: 2,
      sale_price: 1,
      sale_starts: "2090-01-01",
      sale_ends: "2090-02-01T10:00:00.5Z",
    },
    far: { name: "n/a", sale_price: 1, sale_ends: "2099-12-31", quantity: "1 l", unit_price_per: "100 ml" },
  };
  for (const [sku, product] of Object.entries(products))
    await api.put(`/products/${encodeURIComponent(sku)}`, product);
  const before = await api.list("/products");
  const file: string = await api.get("/exports/products.csv");
  assert.doesNotMatch(file, /(^|,)"?[=+@-]/m);

  await assertImport(api, file, [0, 0, before.length, 0]);
  assert.deepEqual(await api.list("/products"), before);
  await assertImport(other.api, file, [before.length, 0, 0, 0]);
  assert.deepEqual(await other.api.list("/products"), before);

  await assertImport(api, file.replace("Ham,,2.00,1.50", "Ham,,2.00,0.75"), [0, 1, before.length - 1, 0]);
  assert.equal((await api.get("/products/a%2Cb")).unit_price, "3.57");

  const history: string = await api.get("/exports/history.csv");
  assert.match(
    history,
    /^\uFEFFat,sku,price,sale_price,currency,by,source,.*\r\n[\dTZ:.-]+,'007,0\.00,,EUR,/,
  );
  const now = await api.list("/products");
  assert.equal((await api.post("/imports", history)).updated, 0);
  assert.deepEqual(await api.list("/products"), now);
});

test("an export longer than one chunk is whole", async (t) => {
  const { api } = await startGateway(t);
  const rows = Array.from({ length: 2000 }, (_, n) => `S${n},Tea,1.00\n`);
  await api.post("/imports", `sku,name,price\n${rows.join("")}`);
  await assertImport(api, await api.get("/exports/products.csv"), [0, 0, 2000, 0]);
  assert.equal((await api.get("/exports/history.csv")).trimEnd().split("\n").length, 2001);
});

test("tags are enrolled and linked from a file, and the same prices refresh none", async (t) => {
  const shop = await openShop(t, { tags: { [smallPanel]: 1 } });
  const [tag] = shop.linkedTags;
  const prices = `sku,price,ean\n${tag.sku},2.49,96385074\n${tag.sku},2.49,4006381333931\n`;
  await shop.done((await assertImport(shop.api, prices, [0, 1, 0, 0])).update);
  const refreshes = await shop.refreshes(tag);
  const [header, ...rows] = prices.trimEnd().split("\n");
  await shop.done(
    (await assertImport(shop.api, [header, ...rows.reverse()].join("\n"), [0, 0, 1, 0])).update,
  );
  assert.equal(await shop.refreshes(tag), refreshes);

  const spare = `Tag ID;Panel;Key;SKU\n0000000000000012;${smallPanel};${"ab".repeat(16)};${tag.sku}\n`;
  await (await shop.gateway.as("pricer")).refuses(403, /administrator/, "POST", "/imports/tags", spare);
  assert.equal((await shop.api.post("/imports/tags?dry_run=1", spare)).created, 1);
  await shop.api.refuses(404, /./, "GET", "/tags/0000000000000012");
  await shop.api.post("/imports/tags", spare);
  const exported = await shop.api.get("/exports/tags.csv");
  assert.doesNotMatch(exported, /abab/);
  assert.equal((await shop.api.post("/imports/tags", exported)).unchanged, 2);
  await shop.api.refuses(
    422,
    /row 3, sku/,
    "POST",
    "/imports/tags",
    `id,sku\n0000000000000012,\n${tag.id},none\n`,
  );
  assert.equal((await shop.api.get("/tags/0000000000000012")).sku, tag.sku);
});

test("inkrail import", async (t) => {
  const gateway = await startGateway(t);
  const run = (input: string, ...args: string[]) =>
    inkrail(["import", "-", "--gateway", gateway.url, "--token-file", gateway.tokenFile, ...args], { input });
  const file = "sku,name,VK 1\n1,Tea,2.00\n2,Jam,x\n";
  const refused = await run(file);
  assert.equal(refused.code, 1);
  assert.match(refused.stderr, /column\.price=HEADER/);
  assert.equal((await run(file, "--column", "price")).code, 2);

  const dry = await run(file, "--column", "price=VK 1", "--dry-run");
  assert.match(
    dry.stdout,
    /- -> 2\.00 +1 {2}Tea\nerror: row 3: VK 1: "x" is not an amount.*\n1 created.*dry run/,
  );
  assert.equal((await gateway.api.get("/products")).total, 0);
  const real = await run(file, "--column", "price=VK 1", "--json");
  assert.deepEqual([real.code, ...counts(JSON.parse(real.stdout))], [0, 1, 0, 0, 1]);
});

test("the watched folder waits for the writer, then moves each file aside with a report", async (t) => {
  const [busy, quiet] = [temporaryFolder(), temporaryFolder()];
  const [gateway] = await Promise.all(
    [busy, quiet].map((folder) => startGateway(t, { args: ["--import-dir", folder] })),
  );
  const reportIn = (folder: string) =>
    waitFor(`a file in ${folder}`, () => {
      const names = readdirSync(folder).sort();
      return names.length === 2 && JSON.parse(readFileSync(join(folder, names[1]), "utf8"));
    });
  const writer = openSync(join(busy, "prices.csv"), "w");
  writeSync(writer, "sku,name,price\n1,Tea,2.00\n");
  writeFileSync(join(busy, "upload.part"), "sku,name,price\n9,Half,1.00\n");

  // Once the second gateway has read a newer file, the first has had time to read the open one too.
  writeFileSync(join(quiet, "letter.csv"), "Dear shop,\nhello\n");
  assert.match((await reportIn(join(quiet, "failed"))).error, /column\.sku/);
  writeSync(writer, "2,Jam,x\n3,Oil,4.00\n");
  closeSync(writer);

  assert.deepEqual(counts(await reportIn(join(busy, "done"))), [2, 0, 0, 1]);
  assert.deepEqual(readdirSync(busy).sort(), ["done", "failed", "upload.part"]);
  assert.equal((await gateway.api.list("/products/3/history"))[0].by, "file:prices.csv");
});
