// A gateway and a simulated store, with a product of its own linked to each tag.
import assert from "node:assert/strict";
import { copyFileSync, rmSync } from "node:fs";
import { join } from "node:path";
import { Gateway, type GatewayOptions, waitFor } from "./gateway.js";
import { stopAfter } from "./process.js";
import { type Sim, type SimOptions, startSim } from "./sim.js";

export const smallPanel = "hink-e0154a139";

export interface ShopOptions extends Omit<SimOptions, "gateway"> {
  gateway?: GatewayOptions;
}

export function oneOfEach(panels: string[]): Record<string, number> {
  return Object.fromEntries(panels.map((panel) => [panel, 1]));
}

/** A simulated tag, and the product that it is linked to. */
export interface LinkedTag {
  id: string;
  sku: string;
  panel: string;
}

export class Shop {
  linkedTags: LinkedTag[] = [];

  private constructor(
    readonly gateway: Gateway,
    readonly sim: Sim,
  ) {}

  /** The tags are enrolled but unlinked. They listen twice a second, unless the gateway's flags say otherwise. */
  static async start(options: ShopOptions): Promise<Shop> {
    const gateway = await Gateway.start({
      ...options.gateway,
      args: [...(options.gateway?.args ?? []), ...(options.serial ? ["--serial", options.serial] : [])],
      env: { INKRAIL_CYCLE: "0.5", ...options.gateway?.env },
    });
    try {
      // A test that runs at night would otherwise count maintenance refreshes.
      await gateway.api.patch("/settings", { maintenance_days: 0 });
      return new Shop(gateway, await startSim({ ...options, gateway }));
    } catch (error) {
      await gateway.kill();
      throw error;
    }
  }

  /** Like start(), and every tag shows a product of its own at 1.99. */
  static async open(options: ShopOptions): Promise<Shop> {
    const shop = await Shop.start(options);
    try {
      const count = (await shop.sim.tags()).length;
      const skus = Array.from({ length: count }, (_, index) => `P${index + 1}`);
      for (const sku of skus) {
        await shop.api.put(`/products/${sku}`, {
          name: `Oat biscuits ${sku}`,
          price: "1.99",
          quantity: "250 g",
        });
      }
      await shop.done(await shop.link(skus));
      return shop;
    } catch (error) {
      await shop.close();
      throw error;
    }
  }

  async close(): Promise<void> {
    await Promise.all([this.sim.stop(), this.gateway.stop()]);
  }

  get api() {
    return this.gateway.api;
  }

  /** Links the tags to these products in turn, and gives the update. */
  async link(skus: string[]): Promise<number> {
    const tags = await this.sim.tags();
    this.linkedTags = tags.map(({ id, panel }, index) => ({ id, panel, sku: skus[index % skus.length] }));
    const links = this.linkedTags.map(({ id, sku }) => ({ id, sku }));
    return (await this.api.patch("/tags", links)).update;
  }

  /** Changes these tags' prices, and gives the update's id. */
  async setPrice(linkedTags: LinkedTag | LinkedTag[], price: string, more: object = {}): Promise<number> {
    const prices = [linkedTags].flat().map(({ sku }) => ({ sku, price, ...more }));
    return (await this.api.post("/prices", prices)).update;
  }

  /** Waits until the update is done, and gives it. */
  async done(update: number): Promise<any> {
    const progress = await this.api.get(`/updates/${update}?wait=180`);
    assert.ok(progress.done, `update ${update} is not done: ${JSON.stringify(progress).slice(0, 2000)}`);
    return progress;
  }

  async isDone(update: number): Promise<boolean> {
    return (await this.api.get(`/updates/${update}`)).done;
  }

  tag({ id }: { id: string }): Promise<any> {
    return this.api.get(`/tags/${id}`);
  }

  /** Waits until the gateway's tag has all these fields, and gives it. */
  until(linkedTag: { id: string }, fields: Record<string, unknown>): Promise<any> {
    return waitFor(`tag ${linkedTag.id} to be ${JSON.stringify(fields)}`, async () => {
      const tag = await this.tag(linkedTag);
      assert.deepEqual(tag, { ...tag, ...fields });
      return tag;
    });
  }

  async refreshes({ id }: LinkedTag): Promise<number> {
    return (await this.sim.tag(id)).refreshes;
  }

  /** Waits for the state `shown`, and then checks the glass without waiting any longer. */
  async assertShown(linkedTags: LinkedTag[] = this.linkedTags): Promise<void> {
    for (const tag of linkedTags) await this.until(tag, { state: "shown", reason: null });
    await this.sim.assertShelfIsRight(linkedTags.map(({ id }) => id));
  }
}

export async function metric(gateway: Gateway, name: string): Promise<number> {
  const text: string = await gateway.api.get("//metrics");
  const line = text.split("\n").find((line) => line.startsWith(`inkrail_${name} `));
  assert.ok(line, `no metric ${name}`);
  return Number(line.split(" ").at(-1));
}

/** Stops the gateway, puts the backup in its database's place, and starts it. */
export async function restore(gateway: Gateway, backup: string): Promise<void> {
  await gateway.stop();
  const database = join(gateway.data, "inkrail.db");
  for (const ending of ["-wal", "-shm"]) rmSync(database + ending, { force: true });
  copyFileSync(backup, database);
  await gateway.start();
}

/** Shop.open(), closed when the test ends. */
export async function openShop(
  test: { after(cleanUp: () => Promise<void>): void },
  options: ShopOptions,
): Promise<Shop> {
  const shop = await Shop.open(options);
  stopAfter(test, () => shop.close());
  return shop;
}
