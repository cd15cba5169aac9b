// Scheduled prices and offers, from the API to the simulated glass.
import assert from "node:assert/strict";
import { test } from "node:test";
import { startGateway, waitFor } from "./support/gateway.js";
import { openShop, smallPanel } from "./support/shop.js";

const hour = 3_600_000;

test("an offer starts and ends by itself, and each is an update", async (t) => {
  const shop = await openShop(t, { tags: { [smallPanel]: 1 } });
  const [linkedTag] = shop.linkedTags;
  const events = await shop.api.events();
  const inHours = (hours: number) => new Date(shop.gateway.now().getTime() + hours * hour).toISOString();
  const offer = { sku: linkedTag.sku, sale_price: "1.49", starts_at: inHours(1), ends_at: inHours(3) };
  const first = await shop.api.post("/prices", [offer]);
  const repeated = await shop.api.post("/prices", [offer]);
  assert.equal(await shop.isDone(first.update), false);
  assert.equal(await shop.isDone(repeated.update), false);

  shop.gateway.moveClock(2 * hour);
  await shop.done(first.update);
  await shop.done(repeated.update);
  await shop.assertShown();

  shop.gateway.moveClock(2 * hour);
  const { data } = await waitFor("the offer to end", () =>
    events.seen.find(({ type }) => type === "offer.ended"),
  );
  events.close();
  assert.deepEqual(data.skus, [linkedTag.sku]);
  await shop.done(data.update);
  await shop.assertShown();
  const history = await shop.api.list(`/products/${linkedTag.sku}/history`);
  assert.deepEqual(
    history.map((entry) => entry.current_price),
    ["1.99", "1.49", "1.99"],
  );
  for (const entry of history)
    assert.deepEqual(
      entry.labels.map(({ tag }: any) => tag),
      [linkedTag.id],
    );
});

test("a till that waits for the update never charges more than the shelf shows", async (t) => {
  const shop = await openShop(t, { tags: { [smallPanel]: 1 } });
  const [tag] = shop.linkedTags;
  await shop.done(await shop.setPrice(tag, "1.09"));
  await shop.sim.patch(tag.id, { in_range: false });
  const rise = await shop.setPrice(tag, "1.79");
  assert.equal((await shop.api.get(`/updates/${rise}?wait=1`)).done, false);
  assert.deepEqual((await shop.api.get(`/products/${tag.sku}`)).labels, { total: 1, shown: 0 });
  await shop.sim.patch(tag.id, { in_range: true });
  await shop.done(rise);
  await shop.sim.assertShelfIsRight([tag.id]);

  await shop.setPrice(tag, "1.09");
  assert.equal((await shop.api.get(`/products/${tag.sku}`)).current_price, "1.09");
});

test("the schedule survives restarts and a clock that is unset or jumps", async (t) => {
  const gateway = await startGateway(t, { clock: "2027-03-20T12:00:00Z" });
  const historyBecomes = (prices: string[]) =>
    waitFor(`the history to be ${prices}`, async () => {
      const history = await gateway.api.list("/products/1/history");
      assert.deepEqual(history.map((entry) => entry.current_price).reverse(), prices);
      return history;
    });
  await gateway.api.patch("/settings", { time_zone: "Europe/Berlin" });
  await gateway.api.put("/products/1", {
    price: "2.00",
    sale_price: "1.50",
    sale_starts: "2027-03-28T02:30",
    sale_ends: "2027-04-04",
  });
  await gateway.api.post("/prices", [{ sku: "1", price: "9.00", starts_at: "2027-03-25" }]);
  const { scheduled } = await gateway.api.get("/products/1");
  await gateway.api.delete(`/products/1/scheduled/${scheduled[0].id}`);

  await gateway.stop();
  gateway.setClock("2027-03-29T12:00:00Z");
  await gateway.start();
  const [started] = await historyBecomes(["2.00", "1.50"]);
  assert.equal(started.at, "2027-03-28T01:00:00Z");

  await gateway.stop();
  gateway.setClock("1970-01-01T00:01:00Z");
  await gateway.start();
  await waitFor("a warning", () => gateway.log.includes("the clock is behind"));
  assert.equal((await gateway.api.get("/products/1")).current_price, "1.50");

  gateway.setClock("2027-03-30T12:00:00Z");
  await waitFor("the clock to be trusted", async () =>
    /inkrail_clock_behind 0/.test(await gateway.api.get("//metrics")),
  );
  gateway.setClock("2027-06-01T00:00:00Z");
  await historyBecomes(["2.00", "1.50", "2.00"]);
  gateway.setClock("2027-03-30T12:01:00Z");
  await historyBecomes(["2.00", "1.50", "2.00", "1.50"]);
});
