// make-prices-database.ts FOLDER: gives a real gateway a product in each state that prices can be in, and keeps
// its database together with what that gateway says of them on the following days.
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { gzipSync } from "node:zlib";
import { succeed } from "./firmware.js";
import { type Api, Gateway, temporaryFolder } from "./gateway.js";

const savedAt = "2026-03-10T12:00:00Z";
const laterDays = ["03-10", "03-12", "03-14", "03-16", "03-21", "04-02", "05-01"];
const chain = "?price_source=chain";

const regularAtTwo = [
  "plain",
  "running",
  "scheduled",
  "temporary",
  "deepened",
  "unit",
  "started",
  "typo",
  "zero",
  "gone",
  "returned",
  "undercut",
  "weekend",
];

async function inFebruary(api: Api): Promise<void> {
  await api.patch("/settings", { progressive_reductions: true });
  for (const sku of regularAtTwo) await api.put(`/products/${sku}`, { price: "2.00", quantity: "500 g" });
  await api.put("/products/only-offer", { sale_price: "1.10", prior_price: "1.60" });
  await api.put("/products/arrived", { price: "3.00", sale_price: "2.40" });
  await api.put("/products/future", { sale_price: "1.00", sale_starts: "2026-03-15" });
  for (const sku of ["chain", "overridden", "store-offer"])
    await api.put(`/products/${sku}${chain}`, { price: "5.00" });
}

async function onTheFirst(api: Api): Promise<void> {
  await api.post("/prices", [
    { sku: "plain", price: "1.80" },
    { sku: "running", sale_price: "1.50", ends_at: "2026-03-14" },
    { sku: "deepened", sale_price: "1.80" },
    { sku: "typo", price: "0.20" },
    { sku: "zero", price: "1.70" },
    { sku: "gone", price: "1.00" },
    { sku: "returned", price: "1.00" },
    { sku: "undercut", sale_price: "1.50" },
    { sku: "weekend", sale_price: "1.49", ends_at: "2026-03-31" },
    { sku: "weekend", sale_price: "0.99", starts_at: "2026-03-14", ends_at: "2026-03-15" },
    { sku: "started", price: "2.20", starts_at: "2026-03-03" },
    { sku: "started", sale_price: "1.90", starts_at: "2026-03-08", ends_at: "2026-03-12" },
  ]);
}

async function onTheFifth(api: Api): Promise<void> {
  for (const sku of ["gone", "returned"]) await api.delete(`/products/${sku}`);
  await api.post("/prices", [
    { sku: "plain", price: "2.10" },
    { sku: "deepened", sale_price: "1.20" },
    { sku: "typo", price: "2.00" },
    { sku: "zero", price: "0" },
    { sku: "undercut", price: "1.20" },
    { sku: "unit", price: "2.50", unit_price: "6.25" },
    { sku: "overridden", price: "5.50" },
    { sku: "store-offer", sale_price: "3.50", ends_at: "2026-03-13" },
  ]);
}

/** Gives the update that still waits when the database is saved. */
async function onTheNinth(api: Api): Promise<number> {
  await api.put("/products/returned", { price: "2.00" });
  for (const sku of ["chain", "overridden", "store-offer"]) {
    await api.post(`/prices${chain}`, [
      { sku, sale_price: "4.00", ends_at: "2026-03-15" },
      { sku, price: "4.80", ends_at: "2026-03-11" },
      { sku, price: "5.20", starts_at: "2026-03-20" },
    ]);
  }
  await api.post("/prices", [
    { sku: "zero", price: "2.00" },
    { sku: "temporary", price: "1.75", ends_at: "2026-03-13" },
    { sku: "unit", sale_price: "2.00", starts_at: "2026-03-12", unit_price: "5.00", prior_price: "2.45" },
  ]);
  const { update } = await api.post("/prices", [
    { sku: "scheduled", price: "2.30", starts_at: "2026-03-12" },
    { sku: "scheduled", sale_price: "1.70", starts_at: "2026-03-12", ends_at: "2026-03-15" },
    { sku: "scheduled", price: "2.60", starts_at: "2026-03-20", ends_at: "2026-03-25" },
    { sku: "plain", sale_price: "1.60", starts_at: "2026-04-01" },
  ]);
  return update;
}

async function make(folder: string): Promise<void> {
  const gateway = await Gateway.start({ clock: "2026-02-01T12:00:00Z" });
  await inFebruary(gateway.api);
  gateway.setClock("2026-03-01T12:00:00Z");
  await onTheFirst(gateway.api);
  gateway.setClock("2026-03-05T12:00:00Z");
  await onTheFifth(gateway.api);
  gateway.setClock("2026-03-09T12:00:00Z");
  const update = await onTheNinth(gateway.api);
  gateway.setClock(savedAt);
  const backup = join(temporaryFolder(), "inkrail.db");
  await succeed("backup", backup, "--data", gateway.data);
  writeFileSync(join(folder, "inkrail.db.gz"), gzipSync(readFileSync(backup), { level: 9 }), { flag: "wx" });

  const days: Record<string, unknown[]> = {};
  for (const day of laterDays) {
    const at = `2026-${day}T13:00:00Z`;
    gateway.setClock(at);
    days[at] = await gateway.api.list("/products");
  }
  await gateway.api.post("/prices", []); // Any write records what is due.
  const histories: Record<string, unknown[]> = {};
  for (const { sku } of await gateway.api.list("/products")) {
    histories[sku] = await gateway.api.list(`/products/${sku}/history`);
  }
  await gateway.stop();
  writeFileSync(
    join(folder, "known.json.gz"),
    gzipSync(JSON.stringify({ savedAt, update, days, histories })),
  );
}

if (process.argv.length !== 3) {
  console.error("usage: make-prices-database.ts FOLDER");
  process.exit(2);
}
make(process.argv[2]);
