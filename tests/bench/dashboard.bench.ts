// How long the dashboard's pages take to become usable in a large store. Each is loaded from its address
// in a new window with an empty cache; the browser shares the machine with the gateway and the simulator.
import type { Page } from "playwright-core";
import { Visitor, launchChromium } from "../browser/support/browser.js";
import { Gateway, waitFor } from "../e2e/support/gateway.js";
import { startSim } from "../e2e/support/sim.js";

const PRODUCTS = 100_000;
const TAGS = { "hink-e0154a139": 4000, "bwr-2in9": 5000, "hink-e042a90": 900, "hink-e075a41": 100 };
const RUNS = 5;
const TARGET_MS = 1000;

const KINDS = [
  "Apple",
  "Barley",
  "Cherry",
  "Fennel",
  "Ginger",
  "Hazelnut",
  "Lemon",
  "Oat",
  "Pepper",
  "Walnut",
];
const GOODS = [
  "biscuits",
  "bread",
  "cake",
  "juice",
  "muesli",
  "oil",
  "soap",
  "soup",
  "syrup",
  "tea",
  "yoghurt",
];

const skuOf = (index: number) => `P${100_000 + index}`;

function priceList(): string {
  const rows = Array.from({ length: PRODUCTS }, (_, index) => {
    const name = `${KINDS[index % KINDS.length]} ${GOODS[index % GOODS.length]} no. ${index}`;
    return `${skuOf(index)},${name},${1 + (index % 19)}.${10 + (index % 89)},${100 + (index % 9) * 50} g`;
  });
  return ["sku,name,price,quantity", ...rows].join("\n");
}

/** Resolves to the page's own clock once `selector` matches and every picture in sight has loaded. */
function usable(page: Page, selector: string): Promise<number> {
  return page.evaluate(async (selector) => {
    while (performance.now() < 120_000) {
      await new Promise(requestAnimationFrame);
      const inSight = [...document.images].filter((image) => image.getBoundingClientRect().top < innerHeight);
      const loaded = !document.querySelector("[aria-busy=true]") && inSight.every((image) => image.complete);
      if (loaded && document.querySelector(selector)) return performance.now();
    }
    throw new Error(`${location.href} never showed ${selector}`);
  }, selector);
}

function report(name: string, times: number[]): void {
  const sorted = times.map(Math.round).sort((a, b) => a - b);
  const [median, slowest] = [sorted[sorted.length >> 1], sorted[sorted.length - 1]];
  const result = slowest <= TARGET_MS ? "" : `  over ${TARGET_MS} ms`;
  console.log(`${name.padEnd(34)}${`${median}`.padStart(8)}${`${slowest}`.padStart(9)}${result}`);
}

const gateway = await Gateway.start({ validate: false });
const { api } = gateway;
await api.post("/imports", priceList());
const sim = await startSim({ gateway, tags: TAGS, accessPoints: 4 });
const ids = (await sim.tags()).map((tag) => tag.id);
const { update } = await api.patch(
  "/tags",
  ids.map((id, index) => ({ id, sku: skuOf(index * 10) })),
);
await waitFor(
  "the first pictures",
  async () => (await api.get(`/updates/${update}?wait=30`)).done,
  3_600_000,
);

const browser = await launchChromium();

async function visit(path: string): Promise<Visitor> {
  const visitor = await Visitor.create(browser, gateway.url);
  const signIn = { data: { token: gateway.token }, headers: { "X-Requested-With": "benchmark" } };
  await visitor.page.request.post("/api/v1/session", signIn);
  await visitor.page.goto(path, { waitUntil: "commit" });
  return visitor;
}

let cents = 10;
async function changeAllPrices(): Promise<void> {
  const price = `0.${cents++}`;
  await api.post(
    "/prices",
    ids.map((_, index) => ({ sku: skuOf(index * 10), price })),
  );
}

async function measurePage(
  name: string,
  path: string,
  selector: string,
  prepare?: () => Promise<void>,
): Promise<void> {
  const times = [];
  for (let run = 0; run < RUNS; run++) {
    await prepare?.();
    const visitor = await visit(path);
    times.push(await usable(visitor.page, selector));
    await visitor.close();
  }
  report(name, times);
}

async function measureSearch(): Promise<void> {
  const visitor = await visit("/products");
  const times = [];
  for (const index of [99_999, 54_321, 77_777, 31_415, 86_420]) {
    await usable(visitor.page, "tbody tr");
    const start = await visitor.page.evaluate(() => performance.now());
    await visitor.field("Search by name, SKU or barcode").fill(`${GOODS[index % GOODS.length]} ${index}`);
    times.push((await usable(visitor.page, `a[href$=${skuOf(index)}]`)) - start);
  }
  await visitor.close();
  report("Search, from typing to the result", times);
}

console.log(`${PRODUCTS} products, ${ids.length} linked tags; milliseconds over ${RUNS} runs`);
console.log(`${"".padEnd(34)}  median  slowest`);
await measurePage("Work list, empty", "/", ".work-done");
await measurePage("Overview", "/overview", ".tiles");
await measurePage("Updates", "/updates", ".divided a");
await measurePage("Products", "/products", "tbody tr");
await measureSearch();
await measurePage("A product", `/products/${skuOf(50_000)}`, ".tag-housing img");
await measurePage("Tags, pictures", "/tags", ".tag-grid img");
await measurePage("Tags, table", "/tags?view=table", "tbody tr");
await measurePage("Tags, searched", "/tags?q=walnut+tea+9999", ".empty");
await measurePage("A tag", `/tags/${ids.at(-1)}`, ".tag-housing img");
await measurePage("Link", "/link", ".scan-form");
await measurePage("Import", "/import", ".drop-zone");
await measurePage("Templates", "/templates", ".tag-housing img");
await measurePage("Template designer", "/templates/default", ".canvas img");
await measurePage("Settings", "/settings", "select");
await measurePage("Access points", "/settings/access-points", "tbody tr");

await measurePage("Overview, as all prices change", "/overview", "progress", changeAllPrices);
await measurePage("Tags, as all prices change", "/tags", ".tag-grid img", changeAllPrices);

await browser.close();
await sim.stop();
await gateway.stop();
