// Stores and NATS servers are killed at random while prices are published. Whenever `status --wait` succeeds, every
// simulated glass must show the price that was published last.
import assert from "node:assert/strict";
import { type TestContext, test } from "node:test";
import { setTimeout as sleep } from "node:timers/promises";
import { startNats } from "./support/chain-store.js";
import { waitFor } from "./support/gateway.js";
import { type NatsServer, Office, startCluster } from "./support/nats.js";
import { stopAfter } from "./support/process.js";
import { pixelHash } from "./support/release.js";
import { seeded } from "./support/seeded.js";
import { Shop, smallPanel } from "./support/shop.js";

const skus = ["milk", "tea"];

async function publishAndKill(t: TestContext, servers: NatsServer[], rounds: number, seed: number) {
  const random = seeded(seed);
  const office = new Office(servers.map(({ url }) => url).join());
  const publish = (price: string) =>
    office.publish(`sku,name,price\n${skus.map((sku) => `${sku},${sku},${price}`).join("\n")}`);
  await office.run("init");
  await publish("1.00");
  const shops = await Promise.all(
    ["a", "b"].map(async (id) => {
      const gateway = { args: ["--nats", office.url, "--store", id] };
      const shop = await Shop.start({ tags: { [smallPanel]: 2 }, loss: 0.05, gateway });
      stopAfter(t, () => shop.close());
      await office.run("status", "--wait", "--store", id);
      await shop.done(await shop.link(skus));
      return shop;
    }),
  );
  const victims = [...shops.map(({ gateway }) => gateway), ...servers];

  for (let round = 1; round <= rounds; round++) {
    const price = (1 + round / 100).toFixed(2);
    const victim = victims[random(victims.length)];
    const [killedAfter, downFor] = [random(2500), random(1500)];
    const outage = (async () => {
      await sleep(killedAfter);
      await victim.kill();
      await sleep(downFor);
      await victim.start();
    })();

    // A command that finds no server fails at once, and head office runs it again.
    await waitFor("the price to be published", () => publish(price), 600_000);
    await waitFor("the wait to succeed", () => office.run("status", "--wait"), 600_000);
    // The glass is read now. What it should show can be asked only of a gateway that runs.
    const glasses = await Promise.all(
      shops.map(({ sim, linkedTags }) => Promise.all(linkedTags.map(({ id }) => sim.glass(id)))),
    );
    await outage;
    for (const [index, shop] of shops.entries()) {
      for (const [place, { id, sku }] of shop.linkedTags.entries()) {
        const where = `round ${round}, store ${index}, ${sku}`;
        assert.equal((await shop.api.get(`/products/${sku}`)).current_price, price, where);
        assert.equal(pixelHash(glasses[index][place]), pixelHash(await shop.sim.label(id)), where);
      }
    }
  }
  for (const shop of shops) assert.equal((await shop.api.get("/chain")).lost, 0);
}

test("with one server", async (t) => {
  await publishAndKill(t, [await startNats(t)], process.env.INKRAIL_FULL ? 40 : 4, 1);
});

if (process.env.INKRAIL_FULL) {
  test("with a cluster", async (t) => {
    const cluster = await startCluster();
    t.after(() => Promise.all(cluster.map((server) => server.kill())));
    await publishAndKill(t, cluster, 40, 2);
  });
}
