// "Shown" and "done" come only when the picture is on the glass, whatever is interrupted on the way.
import assert from "node:assert/strict";
import { join } from "node:path";
import { test } from "node:test";
import { inkrail, temporaryFolder, waitFor } from "./support/gateway.js";
import { type LinkedTag, type Shop, openShop, restore, smallPanel } from "./support/shop.js";
import { differingPixels } from "./support/sim.js";

/** Waits until the gateway first says `shown` or `done`. The glass must be right at that moment. */
async function watchUntilDone(shop: Shop, linkedTag: LinkedTag, update: number): Promise<void> {
  await waitFor(
    "shown or done",
    async () => (await shop.isDone(update)) || (await shop.tag(linkedTag)).state === "shown",
  );
  const tag = await shop.sim.tag(linkedTag.id);
  assert.deepEqual([tag.refreshing, tag.spoiled], [false, false]);
  await shop.sim.assertShelfIsRight([linkedTag.id]);
  await shop.done(update);
  assert.equal((await shop.tag(linkedTag)).state, "shown");
}

/**
 * Changes the label from 1.99 to this price, and returns while the glass refreshes. A refresh lasts a few
 * seconds of real time; if a slow machine misses it, the change is undone and made again.
 */
async function startRefresh(shop: Shop, linkedTag: LinkedTag, price: string) {
  return waitFor("a refresh to be seen under way", async () => {
    await shop.done(await shop.setPrice(linkedTag, "1.99"));
    const refreshes = await shop.refreshes(linkedTag);
    const update = await shop.setPrice(linkedTag, price);
    const tag = await shop.sim.waitForTag(linkedTag.id, (tag) => tag.refreshing || tag.refreshes > refreshes);
    return tag.refreshing && { update, refreshes };
  });
}

test("with true refresh times", async (t) => {
  const shop = await openShop(t, { tags: { [smallPanel]: 3 }, fastRefresh: false });
  const { sim, gateway, linkedTags } = shop;

  await t.test("a price changed back during the refresh", async () => {
    const [tag] = linkedTags;
    const original = await sim.glass(tag.id);
    await startRefresh(shop, tag, "2.49");
    await watchUntilDone(shop, tag, await shop.setPrice(tag, "1.99"));
    assert.equal(differingPixels(await sim.glass(tag.id), original), 0);
  });

  await t.test("a battery pulled during the refresh", async () => {
    const tag = linkedTags[1];
    const update = await waitFor("the power to go before the refresh ends", async () => {
      await sim.patch(tag.id, { powered: true });
      const { update, refreshes } = await startRefresh(shop, tag, "2.59");
      await sim.patch(tag.id, { powered: false });
      return (await shop.refreshes(tag)) === refreshes && update;
    });
    await shop.setPrice(tag, "2.59");
    assert.equal(await shop.isDone(update), false);
    assert.notEqual((await shop.tag(tag)).state, "shown");
    await sim.patch(tag.id, { powered: true });
    await watchUntilDone(shop, tag, update);
  });

  await t.test("a gateway restarted during the refresh", async () => {
    const tag = linkedTags[2];
    const before = await Promise.all(linkedTags.map((each) => shop.refreshes(each)));
    const { update, refreshes } = await startRefresh(shop, tag, "2.69");
    await gateway.restart();
    await watchUntilDone(shop, tag, update);
    await shop.assertShown();
    assert.deepEqual(await Promise.all(linkedTags.map((each) => shop.refreshes(each))), [
      before[0],
      before[1],
      refreshes + 1,
    ]);
  });
});

test("after a restore, tags that are released go back to the backup's prices", async (t) => {
  const shop = await openShop(t, { tags: { [smallPanel]: 3 } });
  const { sim, gateway, linkedTags } = shop;
  const [changed, staged, untouched] = linkedTags;
  const backup = join(temporaryFolder(), "backup.db");
  assert.equal((await inkrail(["backup", "--data", gateway.data, backup])).code, 0);
  const original = await sim.glass(changed.id);

  await shop.done(await shop.setPrice(changed, "5.55"));
  await shop.setPrice(staged, "0.01", { starts_at: new Date(Date.now() + 3_600_000) });
  await waitFor("the price to be staged", async () => (await shop.tag(staged)).switch_at);
  const before = await Promise.all([staged, untouched].map((tag) => shop.refreshes(tag)));

  await restore(gateway, backup);
  await shop.api.post("/tags/actions", { action: "release", ids: [changed.id, staged.id] });
  await waitFor("the restored price", async () => (await shop.tag(changed)).state === "shown");
  assert.equal(differingPixels(await sim.glass(changed.id), original), 0);
  await shop.assertShown();
  assert.equal((await shop.tag(staged)).switch_at, null);
  assert.deepEqual(await Promise.all([staged, untouched].map((tag) => shop.refreshes(tag))), before);

  await shop.done(await shop.setPrice(linkedTags, "6.66"));
  await sim.assertShelfIsRight();
});

test("with radio interference", async (t) => {
  const shop = await openShop(t, { tags: { [smallPanel]: 6, "hink-e075a41": 2 } });
  const clean = { burst_loss: 0, duplicate: 0, reorder: 0, replay: 0, alter: 0, forge: 0 };
  const interferences = {
    "loss in bursts": { burst_loss: 0.3, burst_ms: 300 },
    "duplicated and reordered frames": { duplicate: 0.25, reorder: 0.25 },
    "replayed, altered and forged frames": { replay: 0.12, alter: 0.12, forge: 0.12 },
  };
  let price = 2;
  for (const [name, interference] of Object.entries(interferences)) {
    await t.test(`${name} cost no wrong or extra refresh`, async () => {
      await shop.sim.air({ ...clean, ...interference });
      for (let round = 0; round < 3; round++) {
        const before = (await shop.sim.stats()).refreshes;
        await shop.done(await shop.setPrice(shop.linkedTags, `${price++}.49`));
        await shop.sim.assertShelfIsRight();
        assert.equal((await shop.sim.stats()).refreshes, before + shop.linkedTags.length);
      }
    });
  }
  const stats = await shop.sim.stats();
  assert.ok(stats.frames_lost > 0);
  for (const [kind, count] of Object.entries(stats.frames_tampered)) assert.ok(Number(count) > 0, kind);
});
