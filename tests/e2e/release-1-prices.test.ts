// Release 1's prices, schedules and 30-day records, against what release 1 itself went on to say of them.
import assert from "node:assert/strict";
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { type TestContext, test } from "node:test";
import { gunzipSync } from "node:zlib";
import { type Gateway, startGateway, temporaryFolder, waitFor } from "./support/gateway.js";

const unpack = (name: string) => gunzipSync(readFileSync(join("tests/fixtures/release-1-prices", name)));
const known = JSON.parse(unpack("known.json.gz").toString());
/** Release 1 was wrong about these. */
const corrected = ["undercut", "weekend", "zero", "returned"];

function open(t: TestContext): Promise<Gateway> {
  const data = temporaryFolder();
  writeFileSync(join(data, "inkrail.db"), unpack("inkrail.db.gz"));
  return startGateway(t, { data, clock: known.savedAt });
}

function assertHas(actual: any, fields: object, message?: string): void {
  assert.deepEqual(actual, { ...actual, ...fields }, message);
}

for (const writesDaily of [false, true]) {
  test(`every product goes on to the same prices${writesDaily ? ", also when it is written" : ""}`, async (t) => {
    const gateway = await open(t);
    const { api } = gateway;
    let compared = 0;
    for (const [at, products] of Object.entries<any[]>(known.days)) {
      gateway.setClock(at);
      assert.equal((await api.get("/products")).total, products.length);
      for (const product of products.filter(({ sku }) => !corrected.includes(sku))) {
        const path = `/products/${product.sku}`;
        if (writesDaily) {
          await api.post("/prices", [{ sku: product.sku, card_price: "0.01", starts_at: "2090-01-01" }]);
          await api.post("/prices", [{ sku: product.sku, card_price: null }]);
        }
        assertHas(await api.get(path), product);
        compared++;
      }
    }
    assert.equal(compared, 7 * 14);
    if (!writesDaily) {
      await api.post("/prices", []);
      const brief = ({ at, price, sale_price, by, source }: any) => [at, price, sale_price, by, source];
      for (const [sku, history] of Object.entries<any[]>(known.histories)) {
        if (corrected.includes(sku)) continue;
        assert.deepEqual((await api.list(`/products/${sku}/history`)).map(brief), history.map(brief), sku);
      }
    }
  });
}

test("an update that was waiting is done when its last price has started", async (t) => {
  const gateway = await open(t);
  const path = `/updates/${known.update}`;
  assertHas(await gateway.api.get(path), { done: false, withdrawn: false, due_at: "2026-03-12T00:00:00Z" });
  gateway.setClock("2026-03-21T00:00:00Z");
  await waitFor(
    "its third part",
    async () => (await gateway.api.get(path)).due_at === "2026-04-01T00:00:00Z",
  );
  gateway.setClock("2026-04-01T00:00:00Z");
  assertHas(await gateway.api.get(`${path}?wait=180`), { done: true });
});

test("what release 1 had wrong is put right", async (t) => {
  const gateway = await open(t);
  const { api } = gateway;
  assertHas(await api.get("/products/undercut"), { current_price: "1.20", sale_price: null });
  const latest = await waitFor("the correction", async () => {
    const [entry] = await api.list("/products/undercut/history");
    return entry.source === "upgrade" && entry;
  });
  assert.equal(latest.current_price, "1.20");
  assert.deepEqual(await api.list("/products?offer=running&q=undercut"), []);

  await api.put("/products/gone", { price: "2.00" });
  const lows = { zero: "1.70", gone: "1.00", returned: "1.00", typo: "0.20" };
  for (const [sku, prior_price] of Object.entries(lows)) {
    assertHas(await api.patch(`/products/${sku}`, { sale_price: "1.50" }), { sku, prior_price });
  }
  const typo = (await api.list("/products/typo/history")).find(({ price }) => price === "0.20");
  await api.patch(`/products/typo/history/${typo.id}`, { mistake: true });
  assertHas(await api.get("/products/typo"), { prior_price: "2.00", reduction_percent: 25 });

  gateway.setClock("2026-03-14T12:00:00Z");
  assertHas(await api.get("/products/weekend"), { current_price: "0.99" });
  gateway.setClock("2026-03-16T12:00:00Z");
  assertHas(await api.get("/products/weekend"), { current_price: "1.49" });
});
