// make-chain-fixture.ts FOLDER: keeps what a release's head office published, and the database of a store that
// had read only a part of that.
import assert from "node:assert/strict";
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { gzipSync } from "node:zlib";
import { inkrail, temporaryFolder } from "./gateway.js";
import { Chain, natsRequest } from "./publishing.js";

const madeAt = "2026-03-02T09:00:00Z";
const zone = ["--time-zone", "Europe/Berlin"];
const list = (milk: string) =>
  [
    "sku;name;brand;price;sale_price;sale_starts;sale_ends;quantity;deposit;gtin;origin",
    `milk;Milch;Mühlbach;${milk};;;;1 l;0,15;2004701214580;Österreich`,
    "tea;Tee;;4,00;3,00;09.03.2026;15.03.2026;100 g;;;",
    "jam;Konfitüre;;1,99;1,49;;04.03.2026;450 g;;;",
    "oil;Öl;;8,00;;;;0,75 l;;;",
  ].join("\n");
/** The store is backed up before the last. */
const runs = [
  { file: list("1,09"), flags: [...zone, "--keep-fields"] },
  { file: "sku,price,starts_at\noil,9.00,2026-03-20", flags: zone },
  { file: "sku,price\ntea,3.80", flags: ["--store", "101"] },
  { file: list("1,19"), flags: [...zone, "--keep-fields"] },
];

test("make the fixture", async (t) => {
  const folder = process.argv[2];
  assert.ok(folder, "usage: make-chain-fixture.ts FOLDER");
  const chain = await Chain.open(t, { clock: madeAt });
  const store = await chain.openStore("101", { time_zone: "Europe/Berlin" });
  const backup = join(temporaryFolder(), "inkrail.db");
  const published = [];
  for (const run of runs) {
    if (run === runs.at(-1)) assert.equal((await inkrail(["backup", "--data", store.data, backup])).code, 0);
    await chain.office.publish(run.file, ...run.flags);
    await chain.caughtUp(store);
    const { subject, body } = await chain.message(published.length + 1);
    published.push({ ...run, subject, body });
  }
  const streams = [];
  for (const name of ["INKRAIL", "INKRAIL_STATUS"]) {
    streams.push((await natsRequest(chain.nats.port, `$JS.API.STREAM.INFO.${name}`)).config);
  }
  const days: Record<string, unknown[]> = {};
  for (const day of ["03-03", "03-10", "03-21"]) {
    const at = `2026-${day}T12:00:00Z`;
    await chain.setClock(at);
    days[at] = await store.api.list("/products");
  }
  const keep = (name: string, data: Buffer | string) =>
    writeFileSync(join(folder, name), gzipSync(data, { level: 9 }), { flag: "wx" });
  keep("inkrail.db.gz", readFileSync(backup));
  keep("known.json.gz", JSON.stringify({ madeAt, streams, published, days }));
});
