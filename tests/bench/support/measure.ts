// What the benchmarks of a whole store share.
import { existsSync, readFileSync } from "node:fs";
import type { Api } from "../../e2e/support/gateway.js";

export function report(name: string, figure: string, target = ""): void {
  console.log(`  ${name.padEnd(52)} ${figure.padStart(16)}   ${target}`.trimEnd());
}

export function percentile(samples: number[], share: number): number {
  return [...samples].sort((a, b) => a - b)[Math.ceil(samples.length * share) - 1];
}

/** Gives a function that returns the seconds since this call. */
export function stopwatch(): () => number {
  const start = performance.now();
  return () => (performance.now() - start) / 1000;
}

/** Resident memory now (VmRSS) or at its peak (VmHWM). */
export function megabytes(pid: number, field: "VmRSS" | "VmHWM"): number {
  const [, kilobytes] = readFileSync(`/proc/${pid}/status`, "utf8").match(`${field}:\\s*(\\d+)`) ?? [];
  return (Number(kilobytes) * 1024) / 1e6;
}

export function cpuSeconds(pid: number): number {
  const fields = readFileSync(`/proc/${pid}/stat`, "utf8").split(") ")[1].split(" ");
  // utime and stime, in ticks of 10 ms.
  return (Number(fields[11]) + Number(fields[12])) / 100;
}

export function madeUpProducts(count: number): string {
  const rows = Array.from({ length: count }, (_, n) => {
    const price = (0.49 + ((n * 37) % 2000) / 100).toFixed(2);
    return `S${n},Wholegrain crackers with sea salt no. ${n},${price},${100 + (n % 16) * 25} g\n`;
  });
  return `sku,name,price,quantity\n${rows.join("")}`;
}

/** Imports a real shop's list where there is one, and gives the first `count` products. */
export async function stockProducts(api: Api, count: number): Promise<any[]> {
  const realList = "../shared/catalogs/hr-konzum-0204-2025-07-03.csv";
  report("products", existsSync(realList) ? "a real list" : "made up");
  await api.post("/imports", existsSync(realList) ? readFileSync(realList) : madeUpProducts(count));
  return (await api.list("/products")).slice(0, count);
}

/** An entry for POST /prices that raises what the shopper pays by about 4%. */
export function raised({ sku, current_price, on_offer }: any) {
  return { sku, [on_offer ? "sale_price" : "price"]: (Number(current_price) * 1.04 + 0.01).toFixed(2) };
}
