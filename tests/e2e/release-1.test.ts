// A shop's database as release 1 left it. Every later gateway must open it and carry on.
import assert from "node:assert/strict";
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { type TestContext, test } from "node:test";
import { gunzipSync } from "node:zlib";
import { type Gateway, startGateway, temporaryFolder, waitFor } from "./support/gateway.js";
import { colourAt } from "./support/pictures.js";
import { madeAt, pixelHash, releaseStore, staff } from "./support/release.js";
import { startSim } from "./support/sim.js";

const folder = "tests/fixtures/release-1";
const known = JSON.parse(readFileSync(join(folder, "known.json"), "utf8"));
const [small, wide, spare] = Object.keys(known.glass);
const biscuits = `/products/${encodeURIComponent("A/1 ü")}`;
const HOUR = 3_600_000;

function open(t: TestContext): Promise<Gateway> {
  const data = temporaryFolder();
  writeFileSync(join(data, "inkrail.db"), gunzipSync(readFileSync(join(folder, "inkrail.db.gz"))));
  return startGateway(t, { data, clock: new Date(Date.parse(madeAt) + HOUR), args: ["--cycle", "0.5"] });
}

/** Later releases may add fields. */
function assertHas(actual: any, fields: object): void {
  assert.deepEqual(actual, { ...actual, ...fields });
}

test("its settings, people and devices are there", async (t) => {
  const gateway = await open(t);
  const { api } = gateway;
  assertHas(await api.get("/settings"), {
    store_name: "Eckladen",
    locale: "de-DE",
    time_zone: "Europe/Berlin",
  });
  assertHas((await gateway.client().post("/session", staff)).user, { name: staff.name, role: "pricer" });
  const [webhook] = await api.list("/webhooks");
  assert.match(webhook.url, /^http:\/\/127\.0\.0\.1:\d+\/faults$/);
  assert.deepEqual(webhook.events, ["tag.fault"]);

  assertHas(await api.get(`/tags/${small}`), { sku: "A/1 ü", rotation: 180, firmware: 2, battery_mv: 3000 });
  assertHas(await api.get(`/tags/${wide}`), { sku: "2002", panel: "bwr-2in9", template: "cheese" });
  for (const id of [small, wide, spare]) {
    assert.equal(pixelHash(await api.get(`/tags/${id}/shown.png`)), known.glass[id]);
  }
  // Only an uploaded picture can be compared after rendering, because fonts may change between releases.
  assert.equal(pixelHash(await api.get(`/tags/${spare}/label.png`)), known.glass[spare]);

  assertHas(await api.get("/templates/cheese"), { version: 2, tags: 1 });
  assert.equal((await api.get("/templates/cheese?version=1")).layouts[0].elements.length, 1);
  const label = await api.get(`/tags/${wide}/label.png`);
  assert.deepEqual([colourAt(label, 4, 4), colourAt(label, 12, 4)], [0xffffff, 0xff0000]);
  assertHas((await api.list("/firmware"))[0], { board: "simulated", version: 2, size: 512 });
  assertHas((await api.list("/firmware/rollouts"))[0], { state: "done", installed: 3 });
});

test("its prices have their history, and their schedule runs on", async (t) => {
  const gateway = await open(t);
  const { api } = gateway;
  assertHas(await api.get(biscuits), {
    name: "Haferkekse",
    brand: "Mühlbach",
    current_price: "2.19",
    unit_price: "8.76",
    deposit: "0.25",
    gtins: ["2004701214580"],
    fields: { origin: "Österreich" },
  });
  assertHas(await api.get("/products/2002"), { current_price: "3.59", prior_price: "4.79" });
  assert.equal((await api.get("/products?q=bergkase")).items[0].sku, "2002");
  const [latest, first] = await api.list(`${biscuits}/history`);
  assert.deepEqual([latest.price, latest.by, first.price], ["2.19", "token:till", "1.99"]);
  assertHas(await api.get(`/updates/${latest.update}`), { done: true, shown: 2 });

  const till = gateway.client({ Authorization: `Bearer ${known.token}` });
  const other = [{ sku: "2002", price: "9.99" }];
  await till.refuses(422, /Idempotency-Key/, "POST", "/prices", other, { "Idempotency-Key": "monday" });
  const file = "Ref;Text;Cents\n3003;Senf;0,89\n";
  assert.equal((await till.post("/imports", file)).created, 1, "the columns are remembered");

  gateway.setClock("2026-03-15T23:00:00Z");
  await waitFor(
    "the scheduled price",
    async () => (await api.list(`${biscuits}/history`))[0].price === "2.39",
  );
  assertHas(await api.get("/products/2002"), { current_price: "4.79", on_offer: false });
});

test("what its labels showed is unknown until they confirm again", async (t) => {
  const gateway = await open(t);
  const { api } = gateway;
  const [latest] = await api.list(`${biscuits}/history`);
  const before = await api.get(`${biscuits}/history?at=${latest.at}`);
  assertHas(before, { current_price: "2.19", labels: null });
  assert.match(before.note, /^Labels are recorded only from .* after an upgrade/);
  assert.deepEqual(
    before.entry.labels.map(({ tag }: any) => tag),
    [small],
  );
  const { labels } = await api.get(
    `${biscuits}/history?at=${new Date(Date.parse(madeAt) + HOUR).toISOString()}`,
  );
  assert.equal(labels.length, 1);
  assertHas(labels[0], { tag: small, linked: true, state: "unknown", last_confirmed: null });
});

test("a price reaches the glass under the database's keys", async (t) => {
  const gateway = await open(t);
  const { api } = gateway;
  for (const { id } of await api.list("/webhooks")) await api.delete(`/webhooks/${id}`);
  // The simulator enrols its tags at each start, which would overwrite the fixture's keys. So it enrols them in
  // a second gateway, and only its link goes to the first.
  const elsewhere = await startGateway(t);
  const sim = await startSim(
    { ...releaseStore, gateway: elsewhere, args: ["--link", gateway.linkAddress] },
    t,
  );

  const { update } = await api.post("/prices", [{ sku: "A/1 ü", price: "2.29" }]);
  assertHas(await api.get(`/updates/${update}?wait=180`), { done: true, shown: 1 });
  const glass = pixelHash(await sim.glass(small));
  assert.equal(glass, pixelHash(await api.get(`/tags/${small}/label.png`)));
  assert.notEqual(glass, known.glass[small]);
});
