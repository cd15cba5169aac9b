// Random messages, and stores that read them at different times: all must end with the same prices.
// INKRAIL_SEEDS=7,8 runs other seeds.
import assert from "node:assert/strict";
import { join } from "node:path";
import { type TestContext, test } from "node:test";
import { type Gateway, inkrail, temporaryFolder } from "./support/gateway.js";
import { NatsProxy } from "./support/nats.js";
import { Chain, pricesOf } from "./support/publishing.js";
import { RandomMessages, skus } from "./support/random-messages.js";
import { seeded } from "./support/seeded.js";

const HOUR = 3_600_000;
const DAY = 24 * HOUR;
const seeds =
  process.env.INKRAIL_SEEDS?.split(",").map(Number) ?? (process.env.INKRAIL_FULL ? [1, 2, 3, 4, 5, 6] : [1]);
const settings = { time_zone: "Europe/Berlin" };
const ids = ["live", "cut", "restored", "late"];

/** The stores of one run: a live one, one whose line is often cut, and one that is restored from a backup. */
class Stores {
  private readonly backup = join(temporaryFolder(), "backup.db");

  private constructor(
    private readonly chain: Chain,
    private readonly line: NatsProxy,
    readonly live: Gateway,
    private readonly cut: Gateway,
    private readonly restored: Gateway,
  ) {}

  static async open(t: TestContext, chain: Chain): Promise<Stores> {
    const line = await new NatsProxy(chain.port).open();
    t.after(() => line.close());
    const [live, cut, restored] = await Promise.all([
      chain.openStore("live", settings),
      chain.openStore("cut", settings, { port: Number(new URL(line.url).port) }),
      chain.openStore("restored", settings),
    ]);
    await chain.send(
      "chain.products",
      skus.map((sku) => ({ sku, name: `Product ${sku}`, price: "3.00" })),
    );
    return new Stores(chain, line, live, cut, restored);
  }

  /** While the line is cut, the store goes on starting and ending the prices that it knows of. */
  async cutOrMendLine(): Promise<void> {
    if (this.line.bytesLeft > 0) {
      this.line.bytesLeft = 0;
      return;
    }
    await this.cut.api.post("/prices", []); // Any write records what is due.
    await this.cut.kill(); // It would wait ever longer before it dialled again.
    this.line.restore();
    await this.cut.start();
    await this.chain.caughtUp(this.cut);
  }

  async backUp(): Promise<void> {
    assert.equal((await inkrail(["backup", "--data", this.restored.data, this.backup])).code, 0);
  }

  async restore(): Promise<void> {
    await this.restored.stop();
    assert.equal((await inkrail(["restore", "--data", this.restored.data, this.backup])).code, 0);
    await this.restored.start();
  }

  /** Opens the last store, and compares all four now and after the scheduled prices have started. */
  async assertAgree(): Promise<void> {
    const { chain, live } = this;
    if (this.line.bytesLeft <= 0) await this.cutOrMendLine();
    const stores = [live, this.cut, this.restored, await chain.openStore("late", settings)];
    const compare = async () => {
      await chain.caughtUp(...stores);
      await Promise.all(stores.map(({ api }) => api.post("/prices", [])));
      const [wanted, ...others] = await Promise.all(stores.map(pricesOf));
      for (const [index, other] of others.entries()) {
        assert.deepEqual({ store: ids[index + 1], ...other }, { store: ids[index + 1], ...wanted });
      }
      return Object.values<any>(wanted.products);
    };
    for (const product of await compare()) assert.ok(product.history.length > 3, "the prices have moved");

    // A product shows its 30-day low only beside an offer.
    const starts_at = new Date(chain.now() + 5 * DAY).toISOString();
    await chain.send(
      "chain.prices",
      skus.map((sku) => ({ sku, sale_price: "0.01", starts_at })),
    );
    await chain.caughtUp(...stores);
    await chain.setClock(starts_at);
    assert.ok((await compare()).some(({ prior_price }) => prior_price !== null));
  }
}

/** What `publish` left out must have been so already. */
async function assertListIsInForce(store: Gateway, list: object[]): Promise<void> {
  const { changes } = await store.api.post("/imports?dry_run=1&price_source=chain", list);
  assert.deepEqual(changes, [], JSON.stringify(list));
}

for (const seed of seeds) {
  test(`five months of messages, seed ${seed}`, async (t) => {
    const random = seeded(seed);
    const chain = await Chain.open(t, { clock: "2031-01-06T08:00:00Z" });
    const stores = await Stores.open(t, chain);
    const messages = new RandomMessages(random, (days) => {
      const instant = new Date(chain.now() + days * DAY + (random(2) ? 0 : random(24) * HOUR)).toISOString();
      return messages.pick([instant, instant.slice(0, 16), instant.slice(0, 10)]); // With and without an offset.
    });
    const steps = 100;
    let list = messages.list();
    for (let step = 0; step < steps; step++) {
      await chain.setClock(chain.now() + (1 + random(72)) * HOUR);
      for (let count = 1 + random(3); count > 0; count--) {
        const [topic, body] = messages.next();
        // The stores' own prices hide the chain's, so only one product gets them.
        const isForStores = Array.isArray(body) && body.every(({ sku }) => sku === "f");
        for (const scope of isForStores ? ids.map((id) => `store.${id}`) : ["chain"]) {
          await chain.send(`${scope}.${topic}`, body);
        }
      }
      const publishes = random(4) === 0;
      if (publishes && random(3) === 0) list = messages.list();
      if (publishes) await chain.office.publish(JSON.stringify(list));
      await chain.caughtUp(stores.live);
      if (publishes) await assertListIsInForce(stores.live, list);
      if (random(8) === 0) await stores.cutOrMendLine();
      if (step === steps * 0.3) await stores.backUp();
      if (step === steps * 0.8) await stores.restore();
    }
    await stores.assertAgree();
  });

  test(`messages with the broker's own timestamps, and prices that start and end among them, seed ${seed}`, async (t) => {
    const random = seeded(seed);
    const chain = await Chain.open(t);
    const stores = await Stores.open(t, chain);
    const messages = new RandomMessages(random, (steps) => new Date(Date.now() + steps * 40).toISOString());
    for (let step = 0; step < 100; step++) {
      const [topic, body] = messages.next();
      await chain.send(`chain.${topic}`, body);
      await chain.caughtUp(stores.live);
      if (random(16) === 0) await stores.cutOrMendLine();
      if (step === 30) await stores.backUp();
      if (step === 80) await stores.restore();
    }
    await chain.setClock(Date.now() + HOUR);
    await stores.assertAgree();
  });
}
