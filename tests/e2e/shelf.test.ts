// A price goes from the API to the glass of every panel, and costs what it should on the way.
import assert from "node:assert/strict";
import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { temporaryFolder, waitFor } from "./support/gateway.js";
import { Shop, oneOfEach, openShop } from "./support/shop.js";
import { type SimTag, allPanels, datasheetPanels, differingPixels } from "./support/sim.js";

const realList = "../shared/catalogs/hr-konzum-0204-2025-07-03.csv";
const [priceList, productCount] = existsSync(realList) ? [realList, 10_950] : ["examples/products.csv", 30];

const airBytes = (tag: SimTag) => tag.air_bytes_down + tag.air_bytes_up;

for (const carrier of ["tls", "serial"]) {
  test(`a shop's prices reach all ten panels over ${carrier}, with a fifth of the frames lost`, async (t) => {
    const serial = carrier === "serial" ? join(temporaryFolder(), "port") : undefined;
    const shop = await Shop.start({ tags: oneOfEach(allPanels), loss: 0.2, serial });
    t.after(() => shop.close());
    assert.equal((await shop.api.post("/imports", readFileSync(priceList))).created, productCount);

    const products: any[] = (await shop.api.get("/products?limit=1000")).items;
    const chosen = [true, false].flatMap((offer) =>
      products.filter((p) => p.on_offer === offer).slice(0, offer ? 3 : 7),
    );
    await shop.done(await shop.link(chosen.map(({ sku }) => sku)));
    await shop.sim.assertShelfIsRight();
    const before = await Promise.all(shop.linkedTags.map(({ id }) => shop.sim.glass(id)));

    const prices = chosen.map(({ sku, on_offer, current_price }) => ({
      sku,
      [on_offer ? "sale_price" : "price"]: (Number(current_price) + (on_offer ? -0.11 : 10.11)).toFixed(2),
    }));
    const update = await shop.done((await shop.api.post("/prices", prices)).update);
    assert.deepEqual([update.total, update.shown], [10, 10]);
    await shop.sim.assertShelfIsRight();
    for (const [index, { id }] of shop.linkedTags.entries()) {
      assert.notEqual(differingPixels(await shop.sim.glass(id), before[index]), 0);
    }
    assert.equal((await shop.api.get("/tags?state=shown")).total, 10);
    assert.equal((await shop.api.get("/access-points")).items[0].carrier, carrier);
    assert.ok((await shop.sim.stats()).frames_lost > 0);
  });
}

test("what a change costs", async (t) => {
  const shop = await openShop(t, { tags: oneOfEach(datasheetPanels) });
  const { sim, linkedTags } = shop;

  await t.test("a price takes at most 200 bytes on the air, far fewer than the first picture", async () => {
    const before = await sim.tags();
    await shop.done(await shop.setPrice(linkedTags, "2.49"));
    await sim.assertShelfIsRight();
    for (const [index, after] of (await sim.tags()).entries()) {
      const bytes = airBytes(after) - airBytes(before[index]);
      t.diagnostic(`${after.panel}: ${bytes} B`);
      assert.ok(bytes <= 200, `${after.panel}: ${bytes} bytes`);
      assert.ok(bytes < before[index].air_bytes_down);
      assert.equal(after.refreshes, before[index].refreshes + 1);
    }
  });

  await t.test("the same price again sends nothing and refreshes nothing", async () => {
    const cost = async () => (await sim.tags()).map((tag) => [airBytes(tag), tag.refreshes]);
    const before = await cost();
    const again = await shop.setPrice(linkedTags, "2.49");
    assert.equal((await shop.api.get("/tags?state=shown")).total, linkedTags.length);
    assert.equal((await shop.done(again)).shown, linkedTags.length);
    // The gateway must render this change to find that no label shows it. It must still send nothing.
    await shop.done(
      (await shop.api.patch(`/products/${linkedTags[0].sku}`, { fields: { aisle: "4" } })).update,
    );
    assert.deepEqual(await cost(), before);
  });

  await t.test("three changes before the tag has heard of the first cost one refresh", async () => {
    const [linkedTag] = linkedTags;
    const before = await shop.refreshes(linkedTag);
    await sim.patch(linkedTag.id, { in_range: false });
    const updates = [];
    for (const price of ["3.19", "3.29", "3.39"]) updates.push(await shop.setPrice(linkedTag, price));
    // Until the last price is rendered, the access point may still hold an earlier one for the tag.
    await waitFor(
      "the last price to be rendered",
      async () => (await shop.tag(linkedTag)).reason !== "rendering",
    );
    await sim.patch(linkedTag.id, { in_range: true });

    const outcomes = await Promise.all(updates.map((update) => shop.done(update)));
    assert.deepEqual(
      outcomes.map(({ shown, superseded }) => [shown, superseded]),
      [
        [0, 1],
        [0, 1],
        [1, 0],
      ],
    );
    await shop.assertShown([linkedTag]);
    assert.equal(await shop.refreshes(linkedTag), before + 1);

    const history: any[] = (await shop.api.get(`/products/${linkedTag.sku}/history`)).items;
    const showings = (price: string) => history.find((entry) => entry.price === price).labels;
    assert.deepEqual(
      showings("3.39").map(({ tag }: any) => tag),
      [linkedTag.id],
    );
    assert.deepEqual(showings("3.29"), []);
    assert.equal(showings("1.99").length, 1, "the price that the tag was linked at");
  });
});
