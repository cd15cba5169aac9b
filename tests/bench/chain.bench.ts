// 10,000 price changes from head office to 20 gateways, through three NATS servers, all on this computer.
import { setTimeout as sleep } from "node:timers/promises";
import { Gateway } from "../e2e/support/gateway.js";
import { NatsProxy, Office, startCluster } from "../e2e/support/nats.js";
import { cpuSeconds } from "./support/measure.js";

const products = 10_000;
const stores = 20;
const list = (cents) =>
  `sku,name,price\n${Array.from({ length: products }, (_, index) => `P${index},Oat biscuits ${index} 250 g,${1 + (index % 90)}.${cents}`).join("\n")}`;

const cpuOf = (programs) => programs.reduce((sum, { child }) => sum + cpuSeconds(child.pid), 0);

const cluster = await startCluster();
const office = new Office(cluster.map(({ url }) => url).join());
await office.run("init");
const proxy = await new NatsProxy(cluster[0].port).open();
const gateways = [];
for (let store = 0; store < stores; store++) {
  const args = ["--nats", store === 0 ? proxy.url : office.url, "--store", `${store}`];
  gateways.push(await Gateway.start({ args, validate: false }));
}

async function publish(text) {
  const sequence = Number(/number (\d+)/.exec(await office.publish(text))?.[1]);
  const published = performance.now();
  for (const gateway of gateways)
    while ((await gateway.api.get("/chain")).sequence < sequence) await sleep(20);
  return published;
}

await publish(list("49"));
const brokers = cluster.map(({ program }) => program);
const programs = gateways.map(({ program }) => program);
const [brokersBefore, gatewaysBefore, budget] = [cpuOf(brokers), cpuOf(programs), 1e9];
proxy.bytesLeft = budget;
const began = performance.now();
const published = await publish(list("99"));
const seconds = (until) => ((until - began) / 1000).toFixed(2);
console.log(
  `${products} changes: published in ${seconds(published)} s, committed in ${stores} gateways in ${seconds(performance.now())} s`,
);
console.log(
  `CPU for each store: ${((cpuOf(programs) - gatewaysBefore) / stores).toFixed(2)} s in its gateway, ${(((cpuOf(brokers) - brokersBefore) / stores) * 1000).toFixed(0)} ms in NATS`,
);
console.log(`On a store's line: ${Math.round((budget - proxy.bytesLeft) / 1000)} kB`);

await Promise.all(gateways.map((gateway) => gateway.stop()));
await Promise.all(cluster.map((server) => server.kill()));
proxy.close();
