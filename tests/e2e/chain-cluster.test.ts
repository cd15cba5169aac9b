import assert from "node:assert/strict";
import { test } from "node:test";
import { officeAt } from "./support/chain-store.js";
import { waitFor } from "./support/gateway.js";
import { NatsProxy, Office, startCluster } from "./support/nats.js";
import { Shop, smallPanel } from "./support/shop.js";

const skus = Array.from({ length: 400 }, (_, index) => `P${index}`);
const list = (price) =>
  `sku,name,price\n${skus.map((sku) => `${sku},Oat biscuits ${sku},${price}`).join("\n")}`;

test("with a server killed, a gateway killed and one cut off, every glass ends right and each change is recorded once", async (t) => {
  const cluster = await startCluster();
  t.after(() => Promise.all(cluster.map((server) => server.kill())));
  const office = new Office(cluster.map(({ url }) => url).join());
  const proxy = await new NatsProxy(cluster[2].port).open();
  t.after(() => proxy.close());
  assert.match(await office.run("init"), /on 3 servers/);

  const shops = [];
  for (const [index, nats] of [office.url, office.url, proxy.url].entries()) {
    const gateway = { args: ["--nats", nats, "--store", `s${index}`] };
    const shop = await Shop.start({ tags: { [smallPanel]: 2, "bwr-2in9": 1 }, loss: 0.05, gateway });
    t.after(() => shop.close());
    shops.push(shop);
  }
  const [, killed, cutOff] = shops;
  const hasPrice = (shop, price) =>
    waitFor(`the price ${price}`, async () => (await shop.api.get("/products/P0")).price === price, 600_000);
  const prices = ["1.00", "1.10", "1.20", "1.30", "1.40"];
  await office.publish(list(prices[0]));
  for (const shop of shops) {
    await hasPrice(shop, prices[0]);
    await shop.done(await shop.link(["P0", "P200", "P399"]));
  }

  proxy.bytesLeft = 30_000; // Enough for one price list and a part of the next.
  await office.publish(list(prices[1]));
  await hasPrice(cutOff, prices[1]);
  await Promise.all([office.publish(list(prices[2])), cluster[0].kill()]);
  await hasPrice(killed, prices[2]);
  await Promise.all([office.publish(list(prices[3])), killed.gateway.kill()]);
  await office.publish(list(prices[4]));

  await office.run("status", "--wait", "--store", "s0");
  await shops[0].sim.assertShelfIsRight();
  // With its clock set back, head office calls no store silent, however long this test takes.
  const unhurried = officeAt(office.url, -86_400_000);
  assert.match(await unhurried.run("status"), /s0 +on the shelves.*\ns1 +not received.*\ns2 +not received/);
  assert.equal((await cutOff.api.get("/products/P0")).price, prices[1]);
  assert.equal((await office.try("status", "--wait", "--timeout", "1")).code, 1);

  proxy.restore();
  await killed.gateway.start();
  const reports = await office.stores("--wait");
  assert.deepEqual(
    reports.map(({ sequence, labels, problem_count }) => [sequence, labels.shown, problem_count]),
    shops.map(() => [5, 3, 0]),
  );
  for (const shop of shops) {
    await shop.sim.assertShelfIsRight();
    for (const sku of skus.filter((_, index) => index % 21 === 0)) {
      const history = await shop.api.list(`/products/${sku}/history`);
      assert.deepEqual(history.map(({ price }) => price).reverse(), prices);
      assert.equal(history[0].by, "head office");
    }
  }
});
