// Imports a supermarket's list beside `sqlite3 .import` of the same file, then searches and reprices it.
import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { type Api, Gateway, temporaryFolder } from "../e2e/support/gateway.js";
import { megabytes, percentile, report, stopwatch } from "./support/measure.js";

/** SKUs come in no order, as in real lists. The modulus is prime, so none repeats. */
function skuOf(n: number): string {
  return String((n * 7_368_787) % 99_999_989).padStart(8, "0");
}

function barcodeOf(n: number): string {
  const digits = `385${String(n).padStart(9, "0")}`;
  const sum = [...digits].reduce((total, digit, index) => total + Number(digit) * (index % 2 ? 3 : 1), 0);
  return digits + ((10 - (sum % 10)) % 10);
}

function priceList(rows: number, rise: number): Buffer {
  const foods = [
    "Čokolada mliječna s lješnjacima",
    "Wholegrain crackers",
    "Müsli mit Früchten",
    "Tomato passata",
  ];
  const amount = (cents: number) => (cents / 100).toFixed(2).replace(".", ",");
  const lines = Array.from({ length: rows }, (_, n) => {
    const cents = 99 + ((n * 37) % 2000) + rise;
    const offer = n % 10 === 0 ? amount(cents - 30) : "";
    return `${skuOf(n)};${foods[n % 4]} ${n};Brand ${n % 300};${100 + (n % 16) * 25} g;${amount(cents)};${offer};${barcodeOf(n)};Food\n`;
  });
  return Buffer.from(`SKU;Name;Brand;Quantity;Price;Sale price;Barcode;Category\n${lines.join("")}`);
}

function sqliteSeconds(file: Buffer): number {
  const folder = temporaryFolder();
  writeFileSync(join(folder, "list.csv"), file);
  const seconds = stopwatch();
  execFileSync("sqlite3", ["list.db", ".mode csv", ".separator ;", ".import list.csv list"], { cwd: folder });
  return seconds();
}

async function milliseconds(request: () => Promise<unknown>): Promise<number> {
  const seconds = stopwatch();
  await request();
  return seconds() * 1000;
}

/** Keeps repeating a request until `work` has ended, and gives how long each took. */
async function timeUntil(work: Promise<unknown>, request: () => Promise<unknown>): Promise<number[]> {
  const waits = [];
  let isOver = false;
  work.finally(() => {
    isOver = true;
  });
  while (!isOver) {
    waits.push(await milliseconds(request));
    await new Promise((resume) => setTimeout(resume, 10));
  }
  return waits;
}

async function searchAndReprice(api: Api, rows: number): Promise<void> {
  for (const q of ["cokolada 4711", barcodeOf(777), "a"]) {
    const waits = [];
    for (let i = 0; i < 20; i++)
      waits.push(await milliseconds(() => api.get(`/products?limit=50&q=${encodeURIComponent(q)}`)));
    report(`search for "${q}", median`, `${percentile(waits, 0.5).toFixed(0)} ms`);
  }
  const entries = JSON.stringify(Array.from({ length: rows }, (_, n) => ({ sku: skuOf(n), price: "30.00" })));
  const post = () => api.post("/prices", entries, { "Content-Type": "application/json" });
  report("POST /prices with an entry for each", `${((await milliseconds(post)) / 1000).toFixed(2)} s`);
}

for (const rows of [100_000, 1_000_000]) {
  const isTarget = rows === 100_000;
  const file = priceList(rows, 0);
  const dearer = priceList(rows, 10);
  const baseline = sqliteSeconds(file);
  console.log(`${rows.toLocaleString("en")} rows, ${(file.length / 1e6).toFixed(0)} MB`);
  const gateway = await Gateway.start({ validate: false });
  const { api } = gateway;
  await api.put("/products/probe", { price: "1.00" });

  const seconds = stopwatch();
  const first = api.post("/imports", file).then(({ created }) => ({ created, took: seconds() }));
  const [reads, writes] = await Promise.all([
    timeUntil(first, () => api.get("/products/probe")),
    timeUntil(first, () => api.post("/prices", [{ sku: "probe", price: "1.00" }])),
  ]);
  const { created, took } = await first;
  assert.equal(created, rows);
  report("import, all new", `${took.toFixed(2)} s`, isTarget ? "3 s" : "about ten times as long");
  report("sqlite3 .import (no checks, indexes or history)", `${baseline.toFixed(2)} s`);
  report(
    "the gateway's peak memory",
    `${megabytes(gateway.pid, "VmHWM").toFixed(0)} MB`,
    isTarget ? "150 MB" : "",
  );
  report("slowest read meanwhile", `${Math.max(...reads).toFixed(0)} ms`);
  report("slowest write meanwhile", `${Math.max(...writes).toFixed(0)} ms`);
  report(
    "import, all unchanged",
    `${((await milliseconds(() => api.post("/imports", file))) / 1000).toFixed(2)} s`,
  );
  report(
    "import, all prices changed",
    `${((await milliseconds(() => api.post("/imports", dearer))) / 1000).toFixed(2)} s`,
  );
  if (isTarget) await searchAndReprice(api, rows);
  await gateway.stop();
}
