// `inkrail chain publish` of 20,000 products, onto a stream that holds a year of 1,000 changes a day.
import { readFileSync, readdirSync, statSync } from "node:fs";
import { join } from "node:path";
import { Chain, temporaryFile } from "../e2e/support/publishing.js";

const cleanUps: (() => Promise<void>)[] = [];
const chain = await Chain.open(
  { after: (cleanUp) => cleanUps.push(cleanUp) },
  { clock: "2031-01-01T06:00:00Z" },
);
const products = Array.from({ length: 20_000 }, (_, index) => ({
  sku: `P${index}`,
  name: `Oat biscuits ${index} 250 g`,
  price: "1.00",
}));

function changesOf(day: number) {
  const changed = products.slice((day % 20) * 1000, ((day % 20) + 1) * 1000);
  for (const product of changed) product.price = (2 + day / 100).toFixed(2);
  return changed;
}

/** Of the child processes that have ended, which /proc counts in hundredths. */
function childCpuSeconds(): number {
  const fields = readFileSync("/proc/self/stat", "utf8").split(") ")[1].split(" ");
  return (Number(fields[13]) + Number(fields[14])) / 100;
}

async function publish(what: string) {
  const file = temporaryFile(
    ["sku,name,price", ...products.map((row) => Object.values(row).join())].join("\n"),
  );
  const began = childCpuSeconds();
  const output = await chain.office.run("publish", file);
  console.log(`${what}: ${(childCpuSeconds() - began).toFixed(2)} s of CPU. ${output.trim()}`);
}

for (let day = 0; day < 365; day++) {
  await chain.setClock(chain.now() + 86_400_000);
  await chain.send("chain.products", changesOf(day));
}
changesOf(365);
await publish("Without the copy");
changesOf(366);
await publish("With it");
const { cache } = chain.office;
const bytes = readdirSync(cache).reduce((sum, name) => sum + statSync(join(cache, name)).size, 0);
console.log(`The copy: ${(bytes / 1e6).toFixed(0)} MB`);
for (const cleanUp of cleanUps) await cleanUp();
