// A tag's states and reasons when it cannot or should not show its price, and maintenance refreshes.
import assert from "node:assert/strict";
import { createHash } from "node:crypto";
import { test } from "node:test";
import { PNG } from "pngjs";
import { waitFor } from "./support/gateway.js";
import { paintedPng } from "./support/pictures.js";
import { type LinkedTag, type Shop, metric, openShop, smallPanel } from "./support/shop.js";
import { differingPixels } from "./support/sim.js";

const hour = 3_600_000;

/** Sets a price that must get stuck for this reason, with the glass untouched. Gives the update. */
async function assertStuck(shop: Shop, linkedTag: LinkedTag, state: string, reason: string): Promise<number> {
  const glass = await shop.sim.glass(linkedTag.id);
  const update = await shop.setPrice(linkedTag, "2.49");
  await shop.until(linkedTag, { state, reason });
  const again = await shop.setPrice(linkedTag, "2.49");
  for (const id of [update, again]) {
    const { done, waiting } = await shop.api.get(`/updates/${id}`);
    assert.equal(done, false);
    assert.deepEqual(
      waiting.map((tag: any) => [tag.id, tag.state, tag.reason]),
      [[linkedTag.id, state, reason]],
    );
  }
  assert.equal(differingPixels(await shop.sim.glass(linkedTag.id), glass), 0);
  return update;
}

test("each cause of a wait, on a tag of its own", { concurrency: true }, async (t) => {
  const shop = await openShop(t, {
    tags: { [smallPanel]: 10, "hink-e042a90": 1, "hink-e075a41": 1, "epd-7in3-g": 1 },
  });
  const { sim, api } = shop;
  const events = await api.events();
  t.after(() => events.close());
  const unused = [...shop.linkedTags];
  const scenarios: Promise<void>[] = [];
  const scenario = (name: string, panel: string, run: (tag: LinkedTag) => Promise<void>) => {
    const [tag] = unused.splice(
      unused.findIndex((each) => each.panel === panel),
      1,
    );
    scenarios.push(t.test(name, () => run(tag)));
  };
  const recovers = (
    name: string,
    panel: string,
    cause: object,
    remedy: object,
    state: string,
    reason: string,
  ) =>
    scenario(name, panel, async (linkedTag) => {
      await sim.patch(linkedTag.id, { ...cause });
      const update = await assertStuck(shop, linkedTag, state, reason);
      if (state === "fault") {
        const faults = () =>
          events.seen.filter(({ type }) => type === "tag.fault").flatMap(({ data }) => data.tags);
        await waitFor("the event", () =>
          faults().some((tag) => tag.id === linkedTag.id && tag.reason === reason),
        );
      }
      await sim.patch(linkedTag.id, { ...remedy });
      await shop.done(update);
      await shop.assertShown([linkedTag]);
    });

  recovers(
    "freezer glass waits while it is warm",
    "hink-e042a90",
    { temperature_c: 30 },
    { temperature_c: -18 },
    "held",
    "too_hot",
  );
  recovers(
    "other glass waits while it is frozen",
    smallPanel,
    { temperature_c: -5 },
    { temperature_c: 5 },
    "held",
    "too_cold",
  );
  recovers(
    "low voltage is a fault",
    smallPanel,
    { battery_mv: 2300 },
    { battery_mv: 3000 },
    "fault",
    "low_voltage",
  );
  recovers(
    "broken glass is a fault",
    "hink-e075a41",
    { glass_broken: true },
    { glass_broken: false },
    "fault",
    "glass_broken",
  );
  recovers(
    "a stuck BUSY line is a fault",
    smallPanel,
    { busy_stuck: true },
    { busy_stuck: false },
    "fault",
    "stuck_busy",
  );
  recovers(
    "a tag out of range is offline",
    smallPanel,
    { in_range: false },
    { in_range: true },
    "offline",
    "silent",
  );

  scenario("a dying battery takes the price off", smallPanel, async (tag) => {
    const priced = await sim.glass(tag.id);
    await sim.patch(tag.id, { battery_mv: 2700 });
    await sim.call("POST", `/tags/${tag.id}/button`);
    const low = await shop.until(tag, { battery_low: true, state: "shown" });
    assert.ok(low.battery_life_days > 0 && low.battery_life_days < 365, `${low.battery_life_days} days`);

    await sim.patch(tag.id, { battery_mv: 2550 });
    await sim.call("POST", `/tags/${tag.id}/button`);
    await shop.until(tag, { state: "fault", reason: "battery_spent", battery_life_days: 0 });
    await waitFor("the label without a price", () => sim.glassEqualsLabel(tag.id));
    assert.notEqual(differingPixels(await sim.glass(tag.id), priced), 0);
    const update = await assertStuck(shop, tag, "fault", "battery_spent");

    await sim.patch(tag.id, { battery_mv: 3000 });
    await sim.powerCut(tag.id);
    await shop.done(update);
    await shop.assertShown([tag]);
  });

  scenario("storage mode leaves the glass white", smallPanel, async (tag) => {
    await shop.done((await api.patch(`/tags/${tag.id}`, { storage: true })).update);
    assert.ok(PNG.sync.read(await sim.glass(tag.id)).data.every((byte) => byte === 255));
    const update = await assertStuck(shop, tag, "held", "storage");
    await api.patch(`/tags/${tag.id}`, { storage: false });
    await shop.done(update);
    await shop.assertShown([tag]);
  });

  scenario("partial refresh is asked for, and every fifth is full", smallPanel, async (tag) => {
    await shop.done(await shop.setPrice(tag, "2.00"));
    await api.patch(`/tags/${tag.id}`, { partial_refresh: true });
    const partials = [];
    for (let cents = 1; cents <= 6; cents++) {
      await shop.done(await shop.setPrice(tag, `2.0${cents}`));
      await sim.assertShelfIsRight([tag.id]);
      partials.push((await sim.tag(tag.id)).partial_refreshes);
    }
    assert.deepEqual(partials, [1, 2, 3, 4, 4, 5]);
  });

  scenario("a price with no room is a fault, and no wrong number is shown", smallPanel, async (tag) => {
    const price = { type: "price", x: 0, y: 0, width: 70, height: 40, min_size: 28 };
    await api.put("/templates/narrow", { layouts: [{ width: 152, height: 152, elements: [price] }] });
    await shop.done((await api.patch(`/tags/${tag.id}`, { template: "narrow" })).update);
    const priced = await sim.glass(tag.id);
    const update = await shop.setPrice(tag, "12345.67");
    await shop.until(tag, { state: "fault", reason: "price_does_not_fit" });
    await waitFor("the label without a price", () => sim.glassEqualsLabel(tag.id));
    assert.notEqual(differingPixels(await sim.glass(tag.id), priced), 0);
    assert.equal(await shop.isDone(update), false);
    await api.patch(`/tags/${tag.id}`, { template: null });
    await shop.done(update);
    await shop.assertShown([tag]);
  });

  scenario(
    "a label too large for the flash is a fault, and takes the old price off",
    "epd-7in3-g",
    async (tag) => {
      const priced = await sim.glass(tag.id);
      const noise = (x: number, y: number) => createHash("md5").update(`${x},${y}`).digest().readUIntBE(0, 3);
      await api.put("/assets/noise", paintedPng(200, 100, noise));
      const elements = [
        { type: "picture", asset: "noise", x: 0, y: 0, width: 800, height: 400 },
        { type: "price", x: 0, y: 400, width: 800, height: 80 },
      ];
      await api.put("/templates/noisy", { layouts: [{ width: 800, height: 480, elements }] });
      const { update } = await api.patch(`/tags/${tag.id}`, { template: "noisy" });
      await shop.until(tag, { state: "fault", reason: "picture_too_large" });
      await waitFor("the price to go", async () => differingPixels(await sim.glass(tag.id), priced) > 0);
      assert.equal(await shop.isDone(update), false);
      await api.patch(`/tags/${tag.id}`, { template: null });
      await shop.done(update);
      assert.equal(differingPixels(await sim.glass(tag.id), priced), 0);
    },
  );

  scenario(
    "locate flashes the LED, and refresh redraws with no picture sent",
    smallPanel,
    async (linkedTag) => {
      const before = await sim.tag(linkedTag.id);
      assert.deepEqual(await api.post(`/tags/${linkedTag.id}/locate`), { tags: 1, online: 1 });
      await sim.waitForTag(linkedTag.id, (tag) => tag.led);
      await shop.done((await api.post(`/tags/${linkedTag.id}/refresh`)).update);
      const after = await sim.tag(linkedTag.id);
      assert.equal(after.refreshes, before.refreshes + 1);
      assert.ok(after.air_bytes_down - before.air_bytes_down < 100, "two commands, and no picture");
      await shop.assertShown([linkedTag]);
    },
  );

  scenario(
    "a deleted product leaves the shelf, and its link works again when it returns",
    smallPanel,
    async (tag) => {
      const { sku } = tag;
      await api.delete(`/products/${sku}`);
      await shop.until(tag, { state: "unlinked", reason: "product_missing" });
      await sim.assertShelfIsRight([tag.id]);
      await shop.done((await api.put(`/products/${sku}`, { name: "Back again", price: "4.00" })).update);
      await shop.assertShown([tag]);
    },
  );

  await Promise.all(scenarios);
});

test("a forced refresh shows a held price", async (t) => {
  const shop = await openShop(t, { tags: { [smallPanel]: 1 } });
  const [tag] = shop.linkedTags;
  await shop.sim.patch(tag.id, { temperature_c: 55 });
  const update = await assertStuck(shop, tag, "held", "too_hot");
  await shop.done((await shop.api.post(`/tags/${tag.id}/refresh`, { force: true })).update);
  await shop.done(update);
  assert.ok(await shop.sim.glassEqualsLabel(tag.id));

  await shop.setPrice(tag, "2.59");
  await shop.until(tag, { state: "held", reason: "too_hot" });
});

test("maintenance redraws each tag once a night, on the store's clock", async (t) => {
  const shop = await openShop(t, { tags: { [smallPanel]: 3 }, gateway: { clock: "2031-01-14T11:00:00Z" } });
  const { sim, gateway, api, linkedTags } = shop;
  const [first, second, stored] = linkedTags;
  await shop.done((await api.patch("/settings", { maintenance_days: 1, time_zone: "Europe/Berlin" })).update);
  await shop.done((await api.patch(`/tags/${stored.id}`, { storage: true })).update);
  const before = await sim.tags();
  const extraRefreshes = async () =>
    (await sim.tags()).map((tag, index) => tag.refreshes - before[index].refreshes);
  // A change that changes nothing: its update is done only after any refresh that is under way.
  const settle = async () => {
    await shop.done(
      (
        await api.patch(
          "/tags",
          linkedTags.map(({ id }) => ({ id })),
        )
      ).update,
    );
    await shop.assertShown([first, second]);
  };

  gateway.setClock("2031-01-15T01:00:00Z");
  await settle();
  assert.deepEqual(await extraRefreshes(), [0, 0, 0]);

  for (const night of [1, 2]) {
    gateway.setClock(`2031-01-${14 + night}T02:00:01Z`);
    await settle();
    assert.deepEqual(await extraRefreshes(), [night, night, 0]);
    gateway.moveClock(hour);
    if (night === 1) await gateway.restart();
    await settle();
    assert.deepEqual(await extraRefreshes(), [night, night, 0]);
  }
  assert.equal((await sim.tag(first.id)).partial_refreshes, 0);
  assert.equal(await metric(gateway, "pictures_encoded_total"), 0);
});
