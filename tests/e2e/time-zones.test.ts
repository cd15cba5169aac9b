// Offsets come from the system's zone files. The test brings its own, so that it passes with any tzdata.
import assert from "node:assert/strict";
import { mkdirSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { test } from "node:test";
import { startGateway, temporaryFolder } from "./support/gateway.js";
import { differingPixels } from "./support/sim.js";

/** Zones whose rules changed after 2022, or that are newer: their rule, and their offset in July. */
const ZONES = [
  ["America/Mexico_City", "CST6", "-06:00"],
  ["Africa/Cairo", "EET-2EEST,M4.5.5/0,M10.5.4/24", "+03:00"],
  ["Asia/Almaty", "<+05>-5", "+05:00"],
  ["America/Ciudad_Juarez", "MST7MDT,M3.2.0,M11.1.0", "-06:00"],
  ["America/Coyhaique", "<-03>3", "-03:00"],
] as const;

/** A folder of zone files that list no change of the clocks, and so follow their rule in all years. */
function zoneFolder(): string {
  const folder = temporaryFolder();
  const block = Buffer.alloc(51);
  block.write("TZif2");
  block.writeUInt32BE(1, 36); // One offset, and one letter for its name.
  block.writeUInt32BE(1, 40);
  for (const [name, rule] of ZONES) {
    mkdirSync(dirname(join(folder, name)), { recursive: true });
    writeFileSync(join(folder, name), Buffer.concat([block, block, Buffer.from(`\n${rule}\n`)]));
  }
  return folder;
}

test("offers and labels follow the system's time zone data", async (t) => {
  const { api } = await startGateway(t, { clock: "2027-06-01T12:00:00Z", env: { TZDIR: zoneFolder() } });
  const offer = { name: "Tea", price: "2.00", sale_price: "1.50", prior_price: "2.00" };
  const labelUntil = (sale_ends: string) =>
    api.post("/preview", { panel: "bwr-2in66", product: { ...offer, sale_ends } });
  const untilMidnight = await labelUntil("2027-07-11T00:00:00Z");
  const untilSix = await labelUntil("2027-07-10T18:00:00Z");
  assert.notEqual(differingPixels(untilSix, await labelUntil("2027-07-10T19:00:00Z")), 0);

  for (const [time_zone, , offset] of ZONES)
    await t.test(time_zone, async () => {
      await api.patch("/settings", { time_zone });
      const product = await api.put("/products/1", { ...offer, sale_starts: "2027-07-01T08:00" });
      assert.equal(Date.parse(product.sale_starts), Date.parse(`2027-07-01T08:00:00${offset}`));
      await api.post("/imports", "sku,sale_price,sale_starts\n1,1.40,2027-06-30\n");
      const imported = await api.get("/products/1");
      assert.equal(Date.parse(imported.sale_starts), Date.parse(`2027-06-30T00:00:00${offset}`));

      assert.equal(differingPixels(await labelUntil(`2027-07-11T00:00:00${offset}`), untilMidnight), 0);
      assert.equal(differingPixels(await labelUntil(`2027-07-10T18:00:00${offset}`), untilSix), 0);
    });
});

test("the note on a missing reduction gives the store's time", async (t) => {
  const gateway = await startGateway(t, { clock: "2027-06-01T12:00:00Z", env: { TZDIR: zoneFolder() } });
  await gateway.api.patch("/settings", { time_zone: "Asia/Almaty" });
  await gateway.api.put("/products/1", { price: "1.00" });
  await gateway.api.post("/prices", [{ sku: "1", price: "2.00", starts_at: "2027-06-02T13:05:00Z" }]);
  gateway.setClock("2027-06-05T12:00:00Z");
  const product = await gateway.api.patch("/products/1", { sale_price: "1.50" });
  assert.match(product.prior_price_note, /was 1\.00, until 2027-06-02 18:05\. /);
});
