// A chain of release 1 carries on, whether head office or the stores are upgraded first.
import assert from "node:assert/strict";
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { gunzipSync } from "node:zlib";
import { temporaryFolder } from "./support/gateway.js";
import { Chain, natsRequest } from "./support/publishing.js";

const unpack = (name: string) => gunzipSync(readFileSync(join("tests/fixtures/release-1-chain", name)));
const known = JSON.parse(unpack("known.json.gz").toString());

async function init(chain: Chain): Promise<void> {
  for (const config of known.streams) {
    const answer = await natsRequest(chain.nats.port, `$JS.API.STREAM.CREATE.${config.name}`, config);
    assert.equal(answer.error, undefined);
  }
}

test("head office writes each product as release 1 did, so release 1's stores can read it", async (t) => {
  const chain = await Chain.open(t, { clock: known.madeAt, init });
  for (const [index, { file, flags, subject, body }] of known.published.entries()) {
    await chain.office.publish(file, ...flags, "--all");
    const sent = await chain.message(index + 1);
    const products: any[] = JSON.parse(body);
    const same = JSON.parse(sent.body).filter(({ sku }: any) =>
      products.some((product) => product.sku === sku),
    );
    assert.deepEqual([sent.subject, JSON.stringify(same)], [subject, body]);
  }
});

test("an upgraded store, a new one and head office go on from release 1's stream", async (t) => {
  const chain = await Chain.open(t, { clock: known.madeAt, init });
  for (const { subject, body } of known.published) await natsRequest(chain.nats.port, subject, body);
  const data = temporaryFolder();
  writeFileSync(join(data, "inkrail.db"), unpack("inkrail.db.gz"));
  const [upgraded, opened] = await Promise.all([
    chain.openStore("101", undefined, { data }),
    chain.openStore("102"),
  ]);
  await chain.caughtUp(upgraded, opened);
  const { file, flags } = known.published.at(-1);
  assert.match(await chain.office.publish(file, ...flags), /0 sent, 4 unchanged/);
  const history = await upgraded.api.list("/products/milk/history");
  assert.deepEqual(
    history.map(({ price }) => price),
    ["1.19", "1.09"],
    "no message was applied twice",
  );

  for (const [at, products] of Object.entries<any[]>(known.days)) {
    await chain.setClock(at);
    for (const product of products) {
      const now = await upgraded.api.get(`/products/${product.sku}`);
      const starts = ({ scheduled }: any) => scheduled.map(({ starts_at }: any) => starts_at);
      assert.deepEqual(
        { ...now, scheduled: starts(now) },
        { ...now, ...product, scheduled: starts(product) },
      );
    }
  }
  assert.match(await chain.office.publish(file, ...flags), /1 sent/, "the list calls off the rise");
  await chain.caughtUp(upgraded, opened);
  const shelf = async ({ api }: typeof opened) =>
    (await api.list("/products")).map((item) => item.current_price);
  assert.deepEqual(await shelf(upgraded), ["1.99", "1.19", "8.00", "3.80"]);
  assert.deepEqual(await shelf(opened), ["1.99", "1.19", "8.00", "4.00"]);
  assert.equal((await upgraded.api.get("/chain")).problem_count, 0);
});
