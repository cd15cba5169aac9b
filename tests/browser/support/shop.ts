// What a browser test runs against: the real gateway, a simulated store and Chromium.
import type { TestContext } from "node:test";
import type { Browser, BrowserContextOptions } from "playwright-core";
import { type Api, Gateway, type GatewayOptions, waitFor } from "../../e2e/support/gateway.js";
import { Shop } from "../../e2e/support/shop.js";
import type { Sim } from "../../e2e/support/sim.js";
import { Visitor, launchChromium } from "./browser.js";

export const PASSWORD = "correct horse";

export const OAT_MILK = {
  sku: "1001",
  name: "Oat milk",
  brand: "Nordhof",
  quantity: "1 l",
  price: "1.79",
  gtins: ["2000000010014"],
};
export const RYE_BREAD = {
  sku: "1002",
  name: "Rye bread",
  quantity: "500 g",
  price: "2.49",
  gtins: ["2000000010021"],
};
export const HONEY = {
  sku: "H/3 ö.1",
  name: "Heather honey",
  quantity: "350 g",
  price: "6.90",
  gtins: ["2000000010038"],
};

interface BrowserShopOptions {
  /** Simulated tags, by panel. Without any, no simulator runs. */
  tags?: Record<string, number>;
  chromiumArgs?: string[];
  gateway?: GatewayOptions;
}

export class BrowserShop {
  sim!: Sim;
  /** The simulated tags' ids. */
  tags: string[] = [];

  private constructor(
    readonly gateway: Gateway,
    readonly browser: Browser,
  ) {}

  get api(): Api {
    return this.gateway.api;
  }

  /** A gateway on which nothing has been set up. The caller closes it. */
  static async empty({ tags, chromiumArgs = [], gateway }: BrowserShopOptions = {}): Promise<BrowserShop> {
    const simulated = tags && (await Shop.start({ tags, gateway }));
    const shop = new BrowserShop(
      simulated?.gateway ?? (await Gateway.start(gateway)),
      await launchChromium(...chromiumArgs),
    );
    if (simulated) {
      shop.sim = simulated.sim;
      shop.tags = (await shop.sim.tags()).map((tag) => tag.id);
    }
    return shop;
  }

  /** A store in Berlin's time zone with three products, and the administrator "ada". */
  static async stocked(options: BrowserShopOptions = {}): Promise<BrowserShop> {
    const shop = await BrowserShop.empty(options);
    await shop.api.patch("/settings", {
      currency: "EUR",
      locale: "en-IE",
      time_zone: "Europe/Berlin",
      pricing_rules: "eu",
    });
    await shop.api.post("/users", { name: "ada", password: PASSWORD, role: "admin" });
    for (const product of [OAT_MILK, RYE_BREAD, HONEY]) await shop.put(product);
    return shop;
  }

  async close(): Promise<void> {
    await this.browser.close();
    await this.sim?.stop();
    await this.gateway.stop();
  }

  put({ sku, ...product }: { sku: string; [member: string]: unknown }): Promise<unknown> {
    return this.api.put(`/products/${encodeURIComponent(sku)}`, product);
  }

  product(sku: string): Promise<any> {
    return this.api.get(`/products/${encodeURIComponent(sku)}`);
  }

  /** Links a tag, and waits until it shows the product. */
  async link(id: string, sku: string): Promise<void> {
    await this.api.patch(`/tags/${id}`, { sku });
    await this.waitForState(id, "shown");
  }

  async waitForState(id: string, state: string): Promise<void> {
    await waitFor(`${id} to be ${state}`, async () => (await this.api.get(`/tags/${id}`)).state === state);
  }

  /** A window in which nobody has signed in. It is closed when the test ends. */
  async anonymous(test: TestContext, options?: BrowserContextOptions): Promise<Visitor> {
    const visitor = await Visitor.create(this.browser, this.gateway.url, options);
    test.after(() => visitor.close());
    return visitor;
  }

  /** The administrator, signed in and looking at a page. */
  async admin(test: TestContext, path: string, options?: BrowserContextOptions): Promise<Visitor> {
    const visitor = await this.anonymous(test, options);
    const signIn = { data: { name: "ada", password: PASSWORD }, headers: { "X-Requested-With": "test" } };
    await visitor.page.request.post("/api/v1/session", { ...signIn, failOnStatusCode: true });
    await visitor.open(path);
    return visitor;
  }
}
