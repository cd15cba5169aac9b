// Finds the lists by the shape of their answers, so that a new list cannot escape the test.
import assert from "node:assert/strict";
import { test } from "node:test";
import { type Gateway, startGateway } from "./support/gateway.js";

const cursorOf = (key: string) => Buffer.from(key).toString("hex");

/** Not hex, half a byte, a NUL, not UTF-8, and a control character. */
const NO_KEY = ["zz", "abc", "00", "ff", cursorOf("1\n")];

/** Gives each list but the firmware's at least two items. */
async function fill({ api }: Gateway): Promise<void> {
  for (const n of [1, 2]) {
    await api.put("/products/1", { name: "Tea", price: `${n}.99` });
    await api.put(`/products/1${n}`, { name: "Coffee", price: "4.99" });
    await api.post("/tags", [{ id: `${n}`.repeat(16), key: "ab".repeat(16), panel: "bwr-2in9" }]);
    await api.post("/users", { name: `user ${n}`, role: "viewer", password: "long enough" });
    await api.post("/tokens", { name: `till ${n}`, role: "pricer" });
    await api.post("/access-points", { name: `Aisle ${n}` });
    await api.post("/backups");
  }
}

async function findLists(gateway: Gateway): Promise<string[]> {
  const lists = [];
  for (const { method, path } of (gateway.description ?? assert.fail()).operations) {
    if (method !== "GET" || !path.startsWith("/api/v1/") || path.endsWith("/events")) continue;
    const target = path
      .slice("/api/v1".length)
      .replace("{name}", "default")
      .replaceAll(/\{\w+\}/g, "1");
    if ((await gateway.api.request("GET", target)).body.next !== undefined) lists.push(target);
  }
  return lists;
}

test("every list refuses a bad cursor with 422, and follows its own", async (t) => {
  const gateway = await startGateway(t);
  const { api } = gateway;
  await fill(gateway);
  const lists = await findLists(gateway);
  assert.ok(lists.length >= 15, `found only ${lists}`);

  for (const list of lists) {
    const bad = [...NO_KEY];
    // Nearly any text can be a SKU, and so marks a place in the list of products.
    if (list !== "/products") bad.push(cursorOf("12:x"), cursorOf("9".repeat(300)));
    if (list !== "/products" && list !== "/users") bad.push(cursorOf("abc"), cursorOf("-1"), cursorOf("1.5"));
    for (const cursor of bad) await api.refuses(422, /^after: /, "GET", `${list}?after=${cursor}`);

    const keys = (items: any[]) => items.map((item) => item.id ?? item.sku ?? item.name);
    assert.deepEqual(keys(await api.list(`${list}?limit=1`)), keys(await api.list(list)), list);
  }
  const found = await api.list("/products?limit=1&q=1");
  assert.deepEqual(
    found.map(({ sku }) => sku),
    ["1", "11", "12"],
  );
});

test("the list of backups goes on after one that has been deleted", async (t) => {
  const { api } = await startGateway(t);
  const older = await api.post("/backups");
  await api.post("/backups");
  const { items, next } = await api.get("/backups?limit=1");
  await api.delete(`/backups/${items[0].name}`);
  assert.deepEqual((await api.get(`/backups?after=${next}`)).items, [older]);
});
