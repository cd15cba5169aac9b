// Waiting for the work list.
import assert from "node:assert/strict";
import { type Api, waitFor } from "./gateway.js";

/** Waits until the list has an item with all these fields, and gives it. */
export function listed(api: Api, fields: Record<string, unknown>): Promise<any> {
  return waitFor(`an item like ${JSON.stringify(fields)}`, async () => {
    const items = await api.list("/attention");
    const item = items.find((item) => Object.entries(fields).every(([name, value]) => item[name] === value));
    assert.ok(item, JSON.stringify(items));
    return item;
  });
}

export async function untilNothingIsListed(api: Api): Promise<void> {
  await waitFor("an empty work list", async () => {
    assert.deepEqual(await api.list("/attention"), []);
    return true;
  });
}

/** Waits until there is one item of this kind, with such a detail, and gives it. */
export function gatewayItem(api: Api, kind: string, detail: RegExp) {
  return waitFor(`an item of the kind ${kind}`, async () => {
    const items = await api.list(`/attention?kind=${kind}`);
    assert.equal(items.length, 1);
    assert.match(items[0].detail, detail);
    return items[0];
  });
}

export function noGatewayItem(api: Api, kind: string) {
  return waitFor(
    `no item of the kind ${kind}`,
    async () => (await api.list(`/attention?kind=${kind}`)).length === 0,
  );
}
