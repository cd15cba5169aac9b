// Whether a product's past slows it down: 1,000 products with a year of daily changes beside 1,000 new ones.
import { type Api, Gateway } from "../e2e/support/gateway.js";
import { percentile, report, stopwatch } from "./support/measure.js";

const DAY = 86_400_000;
const COUNT = 1000;
const ROUNDS = 30;
const groups = ["new", "old"];

function entries(group: string, day: number): object[] {
  return Array.from({ length: COUNT }, (_, n) => ({
    sku: `${group}-${n}`,
    price: (2 + ((day * 37 + n) % 101) / 100).toFixed(2),
  }));
}

/** The groups take turns, so that both meet the same noise. */
async function compare(
  name: string,
  request: (group: string, round: number) => Promise<unknown>,
): Promise<void> {
  const times: Record<string, number[]> = { new: [], old: [] };
  for (let round = 0; round < ROUNDS; round++) {
    for (const group of groups) {
      const seconds = stopwatch();
      await request(group, round);
      times[group].push(seconds() * 1000);
    }
  }
  for (const group of groups)
    report(`${name}, ${group}, median`, `${percentile(times[group], 0.5).toFixed(2)} ms`);
}

function create(api: Api, group: string): Promise<unknown> {
  return api.post(
    "/imports",
    entries(group, 0).map((entry) => ({ ...entry, name: group })),
  );
}

async function run(): Promise<void> {
  const gateway = await Gateway.start({ validate: false });
  const { api } = gateway;
  await create(api, "old");
  for (let day = 1; day <= 365; day++) {
    gateway.passTime(DAY);
    await api.post("/prices", entries("old", day));
  }
  await create(api, "new");

  await compare("read one", (group, round) => api.get(`/products/${group}-${round}`));
  await compare("read 1,000", (group) => api.get(`/products?q=${group}-&limit=${COUNT}`));
  await compare("write one", (group, round) =>
    api.post("/prices", [{ sku: `${group}-${round}`, price: "3.33" }]),
  );
  await compare("write 1,000", (group, round) => api.post("/prices", entries(group, 400 + round)));
  await gateway.stop();
}

run();
