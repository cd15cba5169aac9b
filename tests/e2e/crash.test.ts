// kill -9 at seeded moments, amid writes and deliveries, while tags lose power and access points drop out.
import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { join } from "node:path";
import { test } from "node:test";
import { setTimeout as sleep } from "node:timers/promises";
import { waitFor } from "./support/gateway.js";
import { seeded } from "./support/seeded.js";
import { type LinkedTag, type Shop, openShop, smallPanel } from "./support/shop.js";
import { differingPixels } from "./support/sim.js";

const kills = process.env.INKRAIL_FULL ? 100 : 10;
// Only three, so that a price often returns to an earlier one while the change is still on its way.
const prices = ["1.99", "2.49", "3.75"];

/** Changes one tag's price again and again, and compares the glass each time the gateway says `shown` or `done`. */
class PriceWriter {
  /** What the product may cost: the last acknowledged price, and any sent since that got no answer. */
  possible = ["1.99"];
  update = 0;
  checks = 0;

  constructor(
    private readonly shop: Shop,
    readonly tag: LinkedTag,
    private readonly random: (limit: number) => number,
  ) {}

  async work(isOver: () => boolean): Promise<void> {
    try {
      while (!isOver()) {
        // About one write a second, so that most prices reach the glass and some are overtaken.
        if (this.random(8) === 0) await this.write(prices[this.random(prices.length)]);
        await this.check();
        await sleep(this.random(250));
      }
    } catch (error) {
      if (error instanceof assert.AssertionError || !isOver()) throw error;
    }
  }

  async write(price: string): Promise<void> {
    this.possible.push(price);
    this.update = await this.shop.setPrice(this.tag, price);
    this.possible = [price];
  }

  async check(): Promise<void> {
    const { shop, tag } = this;
    const isDone = this.update !== 0 && this.possible.length === 1 && (await shop.isDone(this.update));
    if (!isDone && (await shop.tag(tag)).state !== "shown") return;
    const glass = await shop.sim.glass(tag.id);
    assert.equal(differingPixels(glass, await shop.sim.label(tag.id)), 0, `${tag.id} has another picture`);
    this.checks++;
  }

  async assertNothingIsLost(): Promise<void> {
    const { price } = await this.shop.api.get(`/products/${this.tag.sku}`);
    assert.ok(this.possible.includes(price), `${this.tag.sku} costs ${price}, not ${this.possible}`);
    if (this.possible.length > 1) this.update = 0;
    this.possible = [price];
  }
}

test(`${kills} kills lose no price, and never cause a false shown or done`, async (t) => {
  const shop = await openShop(t, { tags: { [smallPanel]: 6 }, accessPoints: 2, loss: 0.05 });
  const { sim, gateway, linkedTags } = shop;
  const random = seeded(20_261);
  const writers = linkedTags.map((tag, index) => new PriceWriter(shop, tag, seeded(index + 1)));
  const accessPoints = await sim.accessPoints();
  const checks = () => writers.reduce((sum, writer) => sum + writer.checks, 0);
  const refreshes = async () => (await sim.stats()).refreshes;
  const refreshesAtStart = await refreshes();

  /** Waits for a refresh and two checks of the glass, so that a slow machine does as much work as a quick one. */
  async function progress(): Promise<void> {
    const [checksBefore, refreshesBefore] = [checks(), await refreshes()];
    await waitFor(
      "a refresh and two checks",
      async () => checks() >= checksBefore + 2 && (await refreshes()) > refreshesBefore,
    );
  }

  for (let kill = 0; kill < kills; kill++) {
    let isOver = false;
    const working = Promise.all(writers.map((writer) => writer.work(() => isOver)));
    // Two kills in three come with a delivery under way, and the third while the tags are joining.
    if (kill % 3 !== 0) await Promise.race([working, progress()]);
    // These pauses only vary the moments. Half of the cuts come within the next dozen flash operations.
    await sleep(random(1200));
    await sim.powerCut(linkedTags[random(linkedTags.length)].id, random(2) ? random(12) : undefined);
    if (random(4) === 0) await sim.call("POST", `/access-points/${accessPoints[random(2)].id}/power-cut`);
    await sleep(random(600));
    isOver = true;
    await gateway.kill();
    await working;

    await gateway.start();
    const result = execFileSync("sqlite3", [join(gateway.data, "inkrail.db"), "PRAGMA integrity_check"]);
    assert.equal(result.toString(), "ok\n");
    for (const writer of writers) await writer.assertNothingIsLost();
  }

  await shop.assertShown();
  for (const { id } of await shop.api.list("/updates?done=0")) await shop.done(id);
  t.diagnostic(`${(await refreshes()) - refreshesAtStart} refreshes, ${checks()} checks of the glass`);
});
