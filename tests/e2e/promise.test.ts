// "Shown" and "done" come only when the picture is on the glass, whatever is interrupted on the way.
import assert from "node:assert/strict";
import { join } from "node:path";
import { test } from "node:test";
import { inkrail, temporaryFolder, waitFor } from "./support/gateway.js";
import { type Label, type Shop, openShop, restore, smallPanel } from "./support/shop.js";
import { differingPixels } from "./support/sim.js";

/** The first time that the gateway says either, the glass must be right. */
async function watchUntilDone(shop: Shop, label: Label, update: number): Promise<void> {
  await waitFor(
    "shown or done",
    async () => (await shop.isDone(update)) || (await shop.tag(label)).state === "shown",
  );
  const tag = await shop.sim.tag(label.id);
  assert.deepEqual([tag.refreshing, tag.spoiled], [false, false]);
  await shop.sim.assertShelfIsRight([label.id]);
  await shop.done(update);
  assert.equal((await shop.tag(label)).state, "shown");
}

/**
 * Changes the label from 1.99 to this price, and returns while the glass refreshes. A refresh lasts a few
 * seconds of real time; if a slow machine misses it, the change is undone and made again.
 */
async function startRefresh(shop: Shop, label: Label, price: string) {
  return waitFor("a refresh to be seen under way", async () => {
    await shop.done(await shop.setPrice(label, "1.99"));
    const refreshes = await shop.refreshes(label);
    const update = await shop.setPrice(label, price);
    const tag = await shop.sim.waitForTag(label.id, (tag) => tag.refreshing || tag.refreshes > refreshes);
    return tag.refreshing && { update, refreshes };
  });
}

test("with true refresh times", async (t) => {
  const shop = await openShop(t, { tags: { [smallPanel]: 3 }, fastRefresh: false });
  const { sim, gateway, labels } = shop;

  await t.test("a price changed back during the refresh", async () => {
    const [label] = labels;
    const original = await sim.glass(label.id);
    await startRefresh(shop, label, "2.49");
    await watchUntilDone(shop, label, await shop.setPrice(label, "1.99"));
    assert.equal(differingPixels(await sim.glass(label.id), original), 0);
  });

  await t.test("a battery pulled during the refresh", async () => {
    const label = labels[1];
    const update = await waitFor("the power to go before the refresh ends", async () => {
      await sim.patch(label.id, { powered: true });
      const { update, refreshes } = await startRefresh(shop, label, "2.59");
      await sim.patch(label.id, { powered: false });
      return (await shop.refreshes(label)) === refreshes && update;
    });
    await shop.setPrice(label, "2.59");
    assert.equal(await shop.isDone(update), false);
    assert.notEqual((await shop.tag(label)).state, "shown");
    await sim.patch(label.id, { powered: true });
    await watchUntilDone(shop, label, update);
  });

  await t.test("a gateway restarted during the refresh", async () => {
    const label = labels[2];
    const before = await Promise.all(labels.map((each) => shop.refreshes(each)));
    const { update, refreshes } = await startRefresh(shop, label, "2.69");
    await gateway.restart();
    await watchUntilDone(shop, label, update);
    await shop.assertShown();
    assert.deepEqual(await Promise.all(labels.map((each) => shop.refreshes(each))), [
      before[0],
      before[1],
      refreshes + 1,
    ]);
  });
});

test("after a restore the tags catch up by themselves", async (t) => {
  const shop = await openShop(t, { tags: { [smallPanel]: 3 } });
  const { sim, gateway, labels } = shop;
  const [changed, staged, untouched] = labels;
  const backup = join(temporaryFolder(), "backup.db");
  assert.equal((await inkrail(["backup", "--data", gateway.data, backup])).code, 0);
  const original = await sim.glass(changed.id);

  await shop.done(await shop.setPrice(changed, "5.55"));
  await shop.setPrice(staged, "0.01", { starts_at: new Date(Date.now() + 3_600_000) });
  await waitFor("the price to be staged", async () => (await shop.tag(staged)).switch_at);
  const before = await Promise.all([staged, untouched].map((label) => shop.refreshes(label)));

  await restore(gateway, backup);
  await waitFor("the restored price", async () => (await shop.tag(changed)).state === "shown");
  assert.equal(differingPixels(await sim.glass(changed.id), original), 0);
  await shop.assertShown();
  assert.equal((await shop.tag(staged)).switch_at, null);
  assert.deepEqual(await Promise.all([staged, untouched].map((label) => shop.refreshes(label))), before);

  await shop.done(await shop.setPrice(labels, "6.66"));
  await sim.assertShelfIsRight();
});

test("on a bad air", async (t) => {
  const shop = await openShop(t, { tags: { [smallPanel]: 6, "hink-e075a41": 2 } });
  const calm = { burst_loss: 0, duplicate: 0, reorder: 0, replay: 0, alter: 0, forge: 0 };
  const airs = {
    "loss in bursts": { burst_loss: 0.3, burst_ms: 300 },
    "duplicated and reordered frames": { duplicate: 0.25, reorder: 0.25 },
    "replayed, altered and forged frames": { replay: 0.12, alter: 0.12, forge: 0.12 },
  };
  let price = 2;
  for (const [name, air] of Object.entries(airs)) {
    await t.test(`${name} cost no wrong or extra refresh`, async () => {
      await shop.sim.air({ ...calm, ...air });
      for (let round = 0; round < 3; round++) {
        const before = (await shop.sim.stats()).refreshes;
        await shop.done(await shop.setPrice(shop.labels, `${price++}.49`));
        await shop.sim.assertShelfIsRight();
        assert.equal((await shop.sim.stats()).refreshes, before + shop.labels.length);
      }
    });
  }
  const stats = await shop.sim.stats();
  assert.ok(stats.frames_lost > 0);
  for (const [trick, count] of Object.entries(stats.frames_tampered)) assert.ok(Number(count) > 0, trick);
});
