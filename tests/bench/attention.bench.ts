// The work list with 10,000 shelves on it: linked tags with locations, none of which is on the air.
import { randomBytes } from "node:crypto";
import { setTimeout as sleep } from "node:timers/promises";
import { Gateway, waitFor } from "../e2e/support/gateway.js";
import { smallPanel } from "../e2e/support/shop.js";
import { cpuSeconds, madeUpProducts, percentile, report, stopwatch } from "./support/measure.js";

const COUNT = 10_000;
const ROUNDS = 200;

async function run(): Promise<void> {
  const gateway = await Gateway.start({ validate: false, args: ["--status-period", "2"] });
  const { api } = gateway;
  await api.post("/imports", madeUpProducts(COUNT));
  const tags = Array.from({ length: COUNT }, (_, n) => ({
    id: randomBytes(8).toString("hex"),
    key: randomBytes(16).toString("hex"),
    panel: smallPanel,
    sku: `S${n}`,
    location: `Aisle ${n % 40}, bay ${n % 25}`,
  }));
  await api.post("/tags", tags);
  await waitFor("every tag", async () => (await api.get("/attention?limit=1")).total === COUNT);

  for (const query of ["", "?limit=1000", "?location=aisle+7", "?q=salt+no.+77"]) {
    const waits = [];
    for (let round = 0; round < ROUNDS; round++) {
      const seconds = stopwatch();
      await api.get(`/attention${query}`);
      waits.push(seconds() * 1000);
      await sleep(10);
    }
    const [median, slowest] = [0.5, 1].map((share) => percentile(waits, share).toFixed(1));
    report(`GET /attention${query}, median and slowest`, `${median}, ${slowest} ms`, "100 ms");
  }
  const before = cpuSeconds(gateway.pid);
  await sleep(10_000);
  report("keeping the list, of one core", `${((cpuSeconds(gateway.pid) - before) * 10).toFixed(1)} %`);
  await gateway.stop();
}

run();
