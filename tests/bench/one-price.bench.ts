// Single prices on a quiet store: how soon the refresh starts, and how many the gateway commits a second.
import assert from "node:assert/strict";
import { connect } from "node:net";
import { setTimeout as sleep } from "node:timers/promises";
import { Shop, smallPanel } from "../e2e/support/shop.js";
import { cpuSeconds, percentile, raised, report, stockProducts, stopwatch } from "./support/measure.js";

const tagCount = 300;
const connections = 64;
const writingSeconds = 10;

async function measureLatency(shop: Shop, products: any[]): Promise<void> {
  const sentAt: number[] = [];
  let update = 0;
  for (const product of products.slice(0, tagCount)) {
    sentAt.push(Date.now());
    update = (await shop.api.post("/prices", [raised(product)])).update;
    await sleep(170); // No divisor of the 2 s cycle, so the requests fall all over it.
  }
  await shop.done(update);
  await shop.assertShown();
  const tags = await shop.sim.tags();
  const seconds = tags.map((tag, index) => (Date.parse(tag.refresh_started_at ?? "") - sentAt[index]) / 1000);
  assert.ok(seconds.every((time) => time > 0));
  report(
    `from the request to the refresh, median of ${tagCount}`,
    `${percentile(seconds, 0.5).toFixed(2)} s`,
  );
  report("  99th percentile", `${percentile(seconds, 0.99).toFixed(2)} s`, "2.5 s");
}

/** A bare client, so that the two cores go to the gateway. Resolves with the number of acknowledged writes. */
function writeOnOneConnection(shop: Shop, nextBody: () => string | undefined): Promise<number> {
  return new Promise((done, failed) => {
    const socket = connect(shop.gateway.port, "127.0.0.1")
      .setNoDelay()
      .setEncoding("latin1")
      .on("error", failed);
    let answer = "";
    let count = 0;
    const send = () => {
      const body = nextBody();
      if (!body) return socket.end(() => done(count));
      const headers = `Host: localhost\r\nAuthorization: Bearer ${shop.gateway.token}\r\nContent-Type: application/json`;
      socket.write(
        `POST /api/v1/prices HTTP/1.1\r\n${headers}\r\nContent-Length: ${body.length}\r\n\r\n${body}`,
      );
    };
    socket.on("data", (text) => {
      answer += text;
      if (!answer.trimEnd().endsWith("}")) return;
      assert.match(answer, /^HTTP\/1.1 200/);
      answer = "";
      count++;
      send();
    });
    send();
  });
}

async function measureWrites(shop: Shop, products: any[]): Promise<void> {
  const seconds = stopwatch();
  const cpu = cpuSeconds(shop.gateway.pid);
  let sent = 0;
  const nextBody = () => {
    if (seconds() >= writingSeconds) return undefined;
    const price = (50 + sent / 100).toFixed(2);
    return JSON.stringify([{ sku: products[sent++ % products.length].sku, price }]);
  };
  const counts = await Promise.all(
    Array.from({ length: connections }, () => writeOnOneConnection(shop, nextBody)),
  );
  const rate = counts.reduce((sum, count) => sum + count) / seconds();
  report(`durable single-price writes over ${connections} connections`, `${rate.toFixed(0)} /s`, "2,000 /s");
  report(
    "  the gateway's CPU time a write",
    `${(((cpuSeconds(shop.gateway.pid) - cpu) / sent) * 1e6).toFixed(0)} µs`,
  );
}

async function main(): Promise<void> {
  console.log(`${tagCount} tags of ${smallPanel}, 10,000 products: no loss, 2 s cycle (modelled)`);
  const shop = await Shop.start({
    tags: { [smallPanel]: tagCount },
    fastRefresh: false,
    gateway: { validate: false, args: ["--cycle", "2"] },
  });
  try {
    const products = await stockProducts(shop.api, 10_000);
    await shop.done(await shop.link(products.map(({ sku }) => sku)));
    if (!process.argv.includes("writes")) await measureLatency(shop, products);
    await measureWrites(shop, products);
  } finally {
    await shop.close();
  }
}

main();
