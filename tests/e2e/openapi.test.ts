// /openapi.json as the input of a client generator. routes.test.ts compares it with the route table.
import assert from "node:assert/strict";
import { copyFileSync, readFileSync, symlinkSync, writeFileSync } from "node:fs";
import { join, resolve } from "node:path";
import { after, before, test } from "node:test";
import { pathToFileURL } from "node:url";
import openapiTS, { astToString } from "openapi-typescript";
import { API_TYPES_FILE, apiTypes } from "../../web/tools/api-types.js";
import { Program, temporaryFolder, waitFor } from "./support/gateway.js";
import type { Description } from "./support/openapi.js";
import { Shop, smallPanel } from "./support/shop.js";
import { startReceiver } from "./support/webhook-receiver.js";

const DAY = 86_400_000;

let shop: Shop;
let description: Description;
before(async () => {
  shop = await Shop.start({ tags: { [smallPanel]: 1 } });
  description = shop.gateway.description ?? assert.fail();
});
after(() => shop.close());

const resolved = (node: any) => (node.$ref ? description.resolve(node.$ref) : node);

/** Generates the client's types with the generator's default options, compiles the till and imports it. */
async function buildTill() {
  const folder = temporaryFolder();
  writeFileSync(
    join(folder, "inkrail.ts"),
    astToString(await openapiTS(JSON.stringify(description.document))),
  );
  copyFileSync("tests/e2e/till/till.ts", join(folder, "till.ts"));
  writeFileSync(join(folder, "package.json"), '{"type": "module"}');
  symlinkSync(resolve("node_modules"), join(folder, "node_modules"));
  const flags = "--strict --noImplicitReturns --skipLibCheck --target es2022 --module nodenext".split(" ");
  const tsc = new Program("node_modules/.bin/tsc", [...flags, join(folder, "till.ts")]);
  await tsc.ended;
  assert.equal(tsc.outcome, 0, tsc.stdout + tsc.stderr);
  return import(pathToFileURL(join(folder, "till.js")).href);
}

test("the dashboard's types are those of the gateway's document", async () => {
  const isCurrent =
    readFileSync(API_TYPES_FILE, "utf8") ===
    (await apiTypes(structuredClone(description.document.components.schemas)));
  assert.ok(isCurrent, `${API_TYPES_FILE} is out of date: run "npm run api-types"`);
});

test("every operation has an operationId of its own, and the document names its server", () => {
  const ids = new Set<string>();
  for (const { method, path, definition } of description.operations) {
    assert.match(definition.operationId ?? "", /^[a-z]\w+$/, `${method} ${path} has no operationId`);
    assert.ok(!ids.has(definition.operationId), `${definition.operationId} is used twice`);
    ids.add(definition.operationId);
  }
  assert.equal(new URL(description.document.servers[0].url, shop.gateway.url).href, `${shop.gateway.url}/`);
});

test("every path parameter is declared, and an id has the type that its list gives it", () => {
  const { paths } = description.document;
  let compared = 0;
  for (const [path, item] of Object.entries<any>(paths)) {
    const parameters = (item.parameters ?? []).map(resolved);
    const names = [...path.matchAll(/\{(\w+)\}/g)].map(([, name]) => name);
    assert.deepEqual(
      parameters.map(({ name }) => name),
      names,
      path,
    );
    const list = names.includes("id") && paths[path.split("/{id}")[0]]?.get;
    if (!list) continue;
    const { schema } = list.responses[200].content["application/json"];
    const [, page] = (schema.oneOf?.[0] ?? schema).allOf;
    const { id } = resolved(page.properties.items.items).properties;
    assert.equal(resolved(parameters.at(-1).schema).type, resolved(id).type, path);
    compared++;
  }
  assert.ok(compared > 0);
});

test("no member has a default, which generators take to mean that it is required", () => {
  const offenders: string[] = [];
  JSON.stringify(description.document, (key, value) => {
    if (key === "properties")
      offenders.push(...Object.keys(value).filter((name) => "default" in value[name]));
    return value;
  });
  assert.deepEqual(offenders, []);
});

test("a till compiles against a generated client, changes a price and understands every webhook", async (t) => {
  const { Till, describeCall } = await buildTill();
  const { api, gateway, sim } = shop;
  const [{ id }] = await sim.tags();
  const { calls, url } = await startReceiver(t);
  const webhook = await api.post("/webhooks", {
    url,
    events: description.document.components.schemas.WebhookEventType.enum,
  });
  const hears = (line: string) => waitFor(line, () => calls.some(({ body }) => describeCall(body) === line));
  const till = new Till(gateway.url, (await api.post("/tokens", { name: "till", role: "pricer" })).token);

  const sku = "tea/1";
  await till.addProduct(sku, "Tea", "1.99");
  const renamed = await till.rename(sku, "Green tea");
  assert.deepEqual([renamed.name, renamed.price], ["Green tea", "1.99"]);
  await assert.rejects(till.rename("nothing", "Jam"), /no product/);
  await till.link(id, sku);
  const update = await till.setPrice({ sku, price: "2.19" }, "rise");
  await sim.assertShelfIsRight();
  assert.deepEqual(await till.pricesOf("green"), ["2.19"]);
  await hears(`update ${update.id}: 1 shown`);

  await till.setPrice(
    { sku, sale_price: "1.49", ends_at: new Date(Date.now() + DAY).toISOString() },
    "offer",
  );
  gateway.moveClock(2 * DAY);
  await hears(`offer ended: ${sku}`);
  const rise = await api.post("/prices", [{ sku, price: "9.00", starts_at: "2090-01-01" }]);
  await api.delete(`/products/tea%2F1/scheduled/price-${Date.parse("2090-01-01")}`);
  await hears(`update ${rise.update} withdrawn: ${sku}`);
  await sim.patch(id, { battery_mv: 2300 });
  await api.post("/prices", [{ sku, price: "2.29" }]);
  await hears(`fault: ${sku} low_voltage`);
  await hears(`to check: ${id}`);
  await api.post(`/webhooks/${webhook.id}/test`);
  await hears("test");

  const events = calls.map(({ body }) => JSON.parse(body));
  for (const [index, event] of events.entries()) description.checkWebhookCall(calls[index].headers, event);
  assert.deepEqual(
    new Set(events.map(({ type }) => type)),
    new Set(Object.keys(description.document.webhooks)),
  );
  assert.throws(
    () => description.checkWebhookCall(calls[0].headers, { ...events[0], data: [] }),
    /must be object/,
  );
});
