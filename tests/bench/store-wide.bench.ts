// 10,000 modelled tags behind one access point: joining, first pictures, and every price changed at once.
// Give "small" or "mixed" to run one store only, and a number for another size.
import assert from "node:assert/strict";
import { setTimeout as sleep } from "node:timers/promises";
import { waitFor } from "../e2e/support/gateway.js";
import { Shop, metric, smallPanel } from "../e2e/support/shop.js";
import {
  cpuSeconds,
  megabytes,
  percentile,
  raised,
  report,
  stockProducts,
  stopwatch,
} from "./support/measure.js";

const size = Number(process.argv.find((argument) => /^\d+$/.test(argument)) ?? 10_000);
const hour = 3_600_000;
const stores = {
  small: { [smallPanel]: 1 },
  mixed: {
    [smallPanel]: 0.35,
    "bwr-2in13": 0.25,
    "bwr-2in66": 0.1,
    "bwr-2in9": 0.15,
    "hink-e042a90": 0.06,
    "bwr-4in2": 0.05,
    "hink-e075a41": 0.01,
    "epd-7in5-hd": 0.01,
    "epd-7in3-g": 0.01,
    "bwr-7in5": 0.01,
  },
};

async function finish(shop: Shop, update: number): Promise<any> {
  return waitFor(
    `update ${update}`,
    async () => {
      const progress = await shop.api.get(`/updates/${update}?wait=60&limit=1`);
      return progress.done && progress;
    },
    hour,
  );
}

async function timeToJoin(shop: Shop): Promise<number> {
  const seconds = stopwatch();
  const before = await metric(shop.gateway, "tag_sessions_total");
  await shop.sim.call("POST", "/power-cut");
  await waitFor(
    "every tag",
    async () => (await metric(shop.gateway, "tag_sessions_total")) >= before + size,
    hour,
  );
  return seconds();
}

/** What a dashboard and a till would read, one request after another, until `until` settles. */
async function readWhile(shop: Shop, until: Promise<unknown>): Promise<number[]> {
  const milliseconds: number[] = [];
  let isOver = false;
  until.finally(() => {
    isOver = true;
  });
  for (let n = 0; !isOver; n++) {
    const { id, sku } = shop.linkedTags[(n * 7919) % size]; // A prime step visits the tags out of order.
    const paths = [
      `/products/${sku}`,
      `/tags/${id}`,
      "/products?limit=50",
      "/tags?state=pending&limit=50",
      "/overview",
    ];
    const seconds = stopwatch();
    await shop.api.get(paths[n % paths.length]);
    milliseconds.push(seconds() * 1000);
    await sleep(10);
  }
  return milliseconds;
}

async function changeEveryPrice(shop: Shop, products: any[], target: string): Promise<void> {
  const { api, sim, gateway } = shop;
  const before = await sim.stats();
  const cpu = cpuSeconds(gateway.pid);
  const bytes = await metric(gateway, "picture_bytes_total");
  const seconds = stopwatch();
  const change = api.post("/prices", products.map(raised)).then(async ({ update }) => {
    report("the request is answered after", `${seconds().toFixed(2)} s`);
    const progress = await finish(shop, update);
    report("all prices confirmed after", `${seconds().toFixed(1)} s`, target);
    assert.equal(progress.shown, size);
  });
  const reads = readWhile(shop, change);

  let lag = 0;
  while (await Promise.race([change.then(() => false), sleep(1000, true)])) {
    lag = Math.max(lag, (await sim.stats()).lag_ms);
  }
  const after = await sim.stats();
  const air = after.air_bytes_down + after.air_bytes_up - before.air_bytes_down - before.air_bytes_up;
  const times = await reads;
  report("  refreshes", `${after.refreshes - before.refreshes}`);
  report(
    "  mean payload",
    `${(((await metric(gateway, "picture_bytes_total")) - bytes) / size).toFixed(1)} B`,
  );
  report("  on the air a tag, with retries and routine polls", `${(air / size).toFixed(0)} B`);
  report("  highest lag_ms, sampled each second", `${lag}`);
  report("  the gateway's CPU time", `${(cpuSeconds(gateway.pid) - cpu).toFixed(1)} s`);
  report(`  API reads meanwhile, median of ${times.length}`, `${percentile(times, 0.5).toFixed(1)} ms`);
  report("  API reads meanwhile, 99th percentile", `${percentile(times, 0.99).toFixed(1)} ms`, "under 25 ms");
}

async function run(name: string, shares: Record<string, number>): Promise<void> {
  console.log(
    `${size} tags, ${name} store: one access point, 5% loss, 2 s cycle, true refresh times (modelled)`,
  );
  const tags = Object.fromEntries(
    Object.entries(shares).map(([panel, share]) => [panel, Math.round(share * size)]),
  );
  const shop = await Shop.start({
    tags,
    loss: 0.05,
    fastRefresh: false,
    gateway: { validate: false, args: ["--cycle", "2"] },
  });
  try {
    const products = await stockProducts(shop.api, size);
    const seconds = stopwatch();
    await finish(shop, await shop.link(products.map(({ sku }) => sku)));
    report("new tags have joined and show their first pictures", `${seconds().toFixed(1)} s`);
    await changeEveryPrice(shop, products, name === "small" ? "60 s and one refresh (3.5 s)" : "");
    report("all have joined again after a power cut", `${(await timeToJoin(shop)).toFixed(1)} s`);
    report("highest lag_ms of the whole run", `${(await shop.sim.stats()).max_lag_ms}`);
    report("the gateway's peak memory", `${megabytes(shop.gateway.pid, "VmHWM").toFixed(0)} MB`);
    await shop.sim.assertShelfIsRight(
      shop.linkedTags.filter((_, index) => index % 50 === 0).map(({ id }) => id),
    );
  } finally {
    await shop.close();
  }
}

async function main(): Promise<void> {
  const chosen = Object.entries(stores).filter(([name]) => process.argv.includes(name));
  for (const [name, shares] of chosen.length > 0 ? chosen : Object.entries(stores)) await run(name, shares);
}

main();
