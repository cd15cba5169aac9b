// A till, written against nothing but /openapi.json. openapi.test.ts generates "./inkrail.js" from a running
// gateway, compiles this file and runs it.
import createClient from "openapi-fetch";
import type { components, paths } from "./inkrail.js";

type Schemas = components["schemas"];

function dataOf<T>({ data, error }: { data?: T; error?: Schemas["Problem"] }): T {
  if (data === undefined) throw new Error(error?.detail);
  return data;
}

export class Till {
  private readonly client;

  constructor(baseUrl: string, token: string) {
    this.client = createClient<paths>({ baseUrl, headers: { Authorization: `Bearer ${token}` } });
  }

  async addProduct(sku: string, name: string, price: string): Promise<Schemas["Product"]> {
    const params = { path: { sku } };
    return dataOf(await this.client.PUT("/api/v1/products/{sku}", { params, body: { name, price } }));
  }

  async rename(sku: string, name: string): Promise<Schemas["Product"]> {
    const params = { path: { sku } };
    return dataOf(await this.client.PATCH("/api/v1/products/{sku}", { params, body: { name } }));
  }

  async link(id: string, sku: string): Promise<Schemas["Update"]> {
    const params = { path: { id } };
    const { update } = dataOf(await this.client.PATCH("/api/v1/tags/{id}", { params, body: { sku } }));
    return this.waitUntilDone(update);
  }

  async setPrice(entry: Schemas["PriceEntry"], key: string): Promise<Schemas["Update"]> {
    const params = { header: { "Idempotency-Key": key } };
    const { update } = dataOf(await this.client.POST("/api/v1/prices", { params, body: [entry] }));
    return this.waitUntilDone(update);
  }

  async pricesOf(q: string): Promise<(string | null)[]> {
    const { items } = dataOf(await this.client.GET("/api/v1/products", { params: { query: { q } } }));
    return items.map((product) => product.current_price);
  }

  private async waitUntilDone(id: number): Promise<Schemas["Update"]> {
    const params = { path: { id }, query: { wait: 60 } };
    for (;;) {
      const update = dataOf(await this.client.GET("/api/v1/updates/{id}", { params }));
      if (update.done || update.withdrawn) return update;
    }
  }
}

/** What the till would log for a webhook's call. It compiles only if `type` decides the type of `data`. */
export function describeCall(body: string): string {
  const event: Schemas["WebhookEvent"] = JSON.parse(body);
  switch (event.type) {
    case "update.done":
      return `update ${event.data.id}: ${event.data.shown} shown`;
    case "update.withdrawn":
      return `update ${event.data.id} withdrawn: ${event.data.withdrawn_skus.join()}`;
    case "tag.fault":
      return `fault: ${event.data.tags.map(({ sku, reason }) => `${sku} ${reason}`).join()}`;
    case "offer.ended":
      return `offer ended: ${event.data.skus.join()}`;
    case "attention.raised":
      return `to check: ${event.data.tags.join()}`;
    case "webhook.test":
      return "test";
  }
}
