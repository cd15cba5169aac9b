// A scheduled price waits on the tag, and goes up at its time.
import assert from "node:assert/strict";
import { type TestContext, test } from "node:test";
import { setTimeout as sleep } from "node:timers/promises";
import { waitFor } from "./support/gateway.js";
import { type LinkedTag, Shop, type ShopOptions, smallPanel } from "./support/shop.js";
import { differingPixels } from "./support/sim.js";

const hour = 3_600_000;

/** How long before the set time the gateway's clock is put, on each attempt. */
const leadsMs = [10_000, 40_000, 160_000];

/** The set time came before the test was ready for it, so the attempt proves nothing. */
class TooSlow extends Error {}

/**
 * A tag counts down in real time, which a test cannot stop. So a machine that is too slow to prepare within one
 * lead starts again, with a new shop and a longer one. Any other failure ends the test.
 */
async function withEnoughLead(options: ShopOptions, attempt: (shop: Shop, leadMs: number) => Promise<void>) {
  for (const leadMs of leadsMs) {
    const shop = await Shop.open(options);
    try {
      return await attempt(shop, leadMs);
    } catch (error) {
      if (!(error instanceof TooSlow) || leadMs === leadsMs.at(-1)) throw error;
    } finally {
      await shop.close();
    }
  }
}

function throwIfPast(realTime: number): void {
  // From half a second before its time, the gateway takes a switch as possibly begun.
  if (Date.now() > realTime - 1000) throw new TooSlow("the tags were not ready before the set time");
}

/** Waits until the tag has confirmed a countdown to `at`, or with null, that it has none. */
function staged(shop: Shop, tag: LinkedTag, at: Date | null, deadline = Number.POSITIVE_INFINITY) {
  return waitFor(`a switch at ${at?.toISOString()}`, async () => {
    throwIfPast(deadline);
    const { switch_at, state } = await shop.tag(tag);
    return state === "shown" && (switch_at ? Date.parse(switch_at) : undefined) === at?.getTime();
  });
}

/** Sets the gateway's clock to `leadMs` before `at`, and waits for the new countdowns. Gives `at` in real time. */
async function approach(shop: Shop, linkedTags: LinkedTag[], at: Date, leadMs: number): Promise<number> {
  shop.gateway.setClock(new Date(at.getTime() - leadMs));
  const realTime = shop.gateway.realTimeOf(at);
  for (const tag of linkedTags) await staged(shop, tag, at, realTime);
  return realTime;
}

async function switchWhileStopped(t: TestContext, shop: Shop, leadMs: number): Promise<void> {
  const { sim, gateway, api } = shop;
  const [withdrawn, replaced, ...others] = shop.linkedTags;
  const at = new Date(Math.ceil(Date.now() / 1000) * 1000 + hour);
  const before = await sim.tags();
  const glass = await sim.glass(withdrawn.id);

  const update = await shop.setPrice(shop.linkedTags, "0.99", { starts_at: at });
  for (const tag of shop.linkedTags) await staged(shop, tag, at);
  const progress = await api.get(`/updates/${update}`);
  assert.deepEqual([progress.done, progress.total, progress.pending], [false, 4, 4]);
  assert.deepEqual(new Set(progress.waiting.map(({ reason }: any) => reason)), new Set(["scheduled"]));

  const [entry] = (await api.get(`/products/${withdrawn.sku}`)).scheduled;
  await shop.done((await api.delete(`/products/${withdrawn.sku}/scheduled/${entry.id}`)).update);
  await staged(shop, withdrawn, null);
  const replacement = await shop.setPrice(replaced, "1.29", { starts_at: at });

  const realTime = await approach(shop, [replaced, ...others], at, leadMs);
  await sim.assertShelfIsRight().finally(() => throwIfPast(realTime));
  await gateway.stop();
  const waiting = await sim.tags();
  throwIfPast(realTime);
  assert.deepEqual(
    waiting.map((tag) => tag.refreshes),
    before.map((tag) => tag.refreshes),
  );
  await sleep(realTime - Date.now());

  for (const [index, { id }] of shop.linkedTags.entries()) {
    if (id === withdrawn.id) continue;
    const tag = await sim.waitForTag(id, (tag) => tag.refreshes > before[index].refreshes && !tag.refreshing);
    // The simulator gives this in its own time, so a simulator that runs late does not add to it.
    const late = Date.parse(tag.refresh_started_at ?? "") - realTime;
    t.diagnostic(`${tag.panel}: ${late} ms after the set time`);
    assert.ok(late >= 0 && late <= 2000, `${late} ms late`);
  }

  await gateway.start();
  await shop.done(update);
  await shop.done(replacement);
  await shop.assertShown();
  assert.equal(differingPixels(await sim.glass(withdrawn.id), glass), 0);
  assert.deepEqual(
    (await sim.tags()).map((tag, index) => tag.refreshes - before[index].refreshes),
    [0, 1, 1, 1],
  );

  // Nobody heard the switches, so the record can only say between which statuses they happened.
  const records = [];
  for (const { sku } of shop.linkedTags) {
    const { current_price, labels } = await api.get(`/products/${sku}/history?at=${at.toISOString()}`);
    const [{ state, last_confirmed, next_confirmed }] = labels;
    records.push([current_price, state, last_confirmed.price, next_confirmed?.price]);
  }
  assert.deepEqual(records, [
    ["1.99", "confirmed", "1.99", undefined],
    ["1.29", "changing", "1.99", "1.29"],
    ["0.99", "changing", "1.99", "0.99"],
    ["0.99", "changing", "1.99", "0.99"],
  ]);
}

async function switchWhileRunning(t: TestContext, shop: Shop, leadMs: number): Promise<void> {
  const { sim, gateway, api, linkedTags } = shop;
  const [plain, away, restarted] = linkedTags;
  const at = new Date(Math.ceil(Date.now() / 1000) * 1000 + hour);
  const ends = new Date(at.getTime() + hour);
  const regular = await sim.glass(plain.id);
  const offers = linkedTags.map(({ sku }) => ({ sku, sale_price: "0.99", starts_at: at, ends_at: ends }));
  const { update } = await api.post("/prices", offers);
  const realTime = await approach(shop, linkedTags, at, leadMs);
  const { switches, cannot_end_at } = await shop.tag(plain);
  throwIfPast(realTime);
  assert.deepEqual([switches.map(Date.parse), cannot_end_at], [[at.getTime(), ends.getTime()], null]);
  await sim.powerCut(restarted.id);
  await sim.patch(away.id, { in_range: false });
  throwIfPast(realTime);

  await t.test("a tag is pending from the set time until it confirms", async () => {
    await sleep(realTime - Date.now());
    assert.notEqual((await shop.tag(away)).state, "shown");
    await shop.assertShown([plain, restarted]);
    assert.notEqual(differingPixels(await sim.glass(plain.id), regular), 0);
    await waitFor("the tag to switch without beacons", () => sim.glassEqualsLabel(away.id));
    assert.equal(await shop.isDone(update), false);

    const refreshes = await shop.refreshes(away);
    await sim.patch(away.id, { in_range: true });
    assert.equal((await shop.done(update)).shown, 3);
    assert.equal(await shop.refreshes(away), refreshes);
  });

  await t.test("the offer's end is staged in turn, and a clock that jumps past it is followed", async () => {
    for (const tag of linkedTags) await staged(shop, tag, ends);
    // The simulator is paused, so that the tag cannot confirm before its state is read.
    sim.program.child.kill("SIGSTOP");
    gateway.moveClock(2 * hour);
    const { state } = await shop.tag(plain).finally(() => sim.program.child.kill("SIGCONT"));
    assert.equal(state, "pending");
    const ending = await waitFor(
      "the offer's end",
      async () => (await api.get("/updates?q=offer_end")).items[0],
    );
    assert.equal((await shop.done(ending.id)).total, 3);
    await shop.assertShown();
    assert.equal(differingPixels(await sim.glass(plain.id), regular), 0);
    for (const tag of linkedTags) await staged(shop, tag, null);
  });
}

test("the tags switch by themselves while the gateway is stopped", (t) =>
  withEnoughLead({ tags: { [smallPanel]: 3, "epd-7in3-g": 1 }, args: ["--clock", "mixed"] }, (shop, leadMs) =>
    switchWhileStopped(t, shop, leadMs),
  ));

test("with the gateway running", (t) =>
  withEnoughLead({ tags: { [smallPanel]: 3 } }, (shop, leadMs) => switchWhileRunning(t, shop, leadMs)));
