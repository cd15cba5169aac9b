// What `inkrail chain publish` sends, and the cache that it compares with.
import assert from "node:assert/strict";
import { cpSync, readdirSync, statSync, truncateSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { temporaryFolder, waitFor } from "./support/gateway.js";
import { NatsProxy } from "./support/nats.js";
import { Chain, natsRequest, temporaryFile } from "./support/publishing.js";

const list = (jam: string) => `sku,name,price\njam,Jam,${jam}\ntea,Tea,4.00`;
const manyProducts = (count: number, price: string) =>
  Array.from({ length: count }, (_, index) => ({ sku: `p${index}`, name: `Product ${index}`, price }));

test("a scheduled rise that has come and is called off is sent", async (t) => {
  const chain = await Chain.open(t);
  const { office } = chain;
  const store = await chain.openStore("1");
  const price = async () => (await store.api.get("/products/jam")).price;
  await office.publish(list("1.99"));
  const announce = (instant: number) => `sku,price,starts_at\njam,2.49,${new Date(instant).toISOString()}`;
  await office.publish(announce(Date.now() + 86_400_000));
  assert.match(await office.publish(list("1.99")), /0 sent, 2 unchanged/, "that rise has not come");

  await office.publish(announce(Date.now() + 1000));
  await waitFor("the rise", async () => (await price()) === "2.49");
  assert.match(await office.publish(list("1.99")), /1 sent, 1 unchanged/);
  await chain.caughtUp(store);
  assert.equal(await price(), "1.99");
  assert.match(
    await office.publish("sku,price,starts_at,ends_at\njam,1.49,2020-01-01,2020-01-07"),
    /"jam" has ended.*\n0 sent, 0 unchanged, 1 skipped/,
  );
});

test("what a store may have accepted is sent, although head office would have refused it", async (t) => {
  const chain = await Chain.open(t);
  const store = await chain.openStore("1");
  await store.api.put("/products/own", { name: "Own bread", price: "2.00" });
  await chain.office.publish(list("1.99"));
  await chain.send("chain.prices", [
    { sku: "jam", price: "2.49" },
    { sku: "own", price: "2.10" },
  ]);
  await chain.caughtUp(store);
  assert.equal((await store.api.get("/products/jam")).price, "2.49");
  assert.match(await chain.office.publish("sku,name\njam,Jam"), /1 sent/);
  assert.match(await chain.office.publish(list("1.99")), /1 sent, 1 unchanged/);
  assert.match(await chain.office.publish(list("1.99")), /0 sent/);
});

test("everything is sent while the stream's timestamps are in the future", async (t) => {
  const chain = await Chain.open(t, { clock: "2031-06-01T12:00:00Z" });
  await chain.office.publish(list("1.99"));
  chain.office.setClock(Date.parse("2031-06-01T11:58:00Z"));
  assert.match(await chain.office.publish(list("1.99")), /0 sent/);
  chain.office.setClock(Date.parse("2031-05-01T12:00:00Z"));
  assert.match(await chain.office.publish(list("1.99")), /2 sent/);
});

test("only new messages are read, and a cache that is lost, damaged or shared does no harm", async (t) => {
  const chain = await Chain.open(t);
  const { office } = chain;
  await office.publish(list("1.99"));
  for (let day = 0; day < 10; day++) await chain.send("chain.assets.large", "x".repeat(200_000));
  await chain.send("chain.prices", [{ sku: "jam", price: "2.49" }]);
  const line = await new NatsProxy(chain.port).open();
  t.after(() => line.close());
  Object.assign(office, { url: line.url });
  const bytesRead = async (wanted: RegExp) => {
    line.bytesLeft = 1e9;
    assert.match(await office.publish(list("1.99"), "--dry-run"), wanted);
    return 1e9 - line.bytesLeft;
  };
  assert.ok((await bytesRead(/1 to send/)) > 2_000_000);
  await chain.send("chain.prices", [{ sku: "tea", price: "4.50" }]);
  assert.ok((await bytesRead(/2 to send/)) < 20_000);

  const [database] = readdirSync(office.cache)
    .filter((name) => name.endsWith(".db"))
    .map((name) => join(office.cache, name));
  await chain.send("chain.prices", [{ sku: "tea", price: "4.00" }]);
  for (const damage of [
    () => writeFileSync(database, "not a database"),
    () => truncateSync(database, statSync(database).size / 2),
  ]) {
    damage();
    assert.ok((await bytesRead(/1 to send/)) > 2_000_000);
  }
  const together = await Promise.all([0, 1, 2].map(() => office.publish(list("1.99"))));
  assert.deepEqual(together.map((output) => output[0]).sort(), ["0", "0", "1"]);

  office.cache = join(database, "not-a-folder");
  office.env.TMPDIR = temporaryFolder();
  const run = await office.try("publish", temporaryFile(list("1.99")));
  assert.match(run.stdout, /0 sent/);
  assert.match(run.stderr, /warning: .*not-a-folder.*give --cache/);
  assert.deepEqual(readdirSync(office.env.TMPDIR), []);
});

test("the whole list is sent once after the stream was restored, purged or made anew", async (t) => {
  const chain = await Chain.open(t);
  const { office, nats } = chain;
  const sendsAllOnce = async () => {
    assert.match(await office.publish(list("1.99"), "--dry-run"), /2 to send/);
    assert.match(await office.publish(list("1.99")), /2 sent/);
    assert.match(await office.publish(list("1.99")), /0 sent/);
  };
  await office.publish(list("1.99"));
  await nats.program?.end("SIGTERM");
  const copy = temporaryFolder();
  cpSync(nats.folder, copy, { recursive: true });
  await nats.start();
  await office.publish(list("2.49"));
  await nats.kill();
  nats.folder = copy;
  await nats.start();
  await chain.send("chain.prices", [{ sku: "tea", price: "4.00" }]); // Takes the lost message's number.
  await sendsAllOnce();

  await natsRequest(nats.port, "$JS.API.STREAM.PURGE.INKRAIL", { seq: 2 });
  await sendsAllOnce();
  await natsRequest(nats.port, "$JS.API.STREAM.DELETE.INKRAIL");
  await office.run("init");
  await sendsAllOnce();
});

test("messages fit the server's max_payload, and a product that cannot is refused at once", async (t) => {
  const chain = await Chain.open(t, { natsArgs: ["--config", temporaryFile("max_payload: 4096\n")] });
  const store = await chain.openStore("1");
  const output = await chain.office.publish(JSON.stringify(manyProducts(400, "1.00")), "--currency", "EUR");
  assert.match(output, /400 sent.* number 6\./);
  await chain.caughtUp(store);
  assert.equal((await store.api.get("/products")).total, 400);

  const fields = { a: "x".repeat(2000), b: "x".repeat(2000) };
  const large = [...manyProducts(400, "2.00"), { sku: "wordy", name: "Wordy", price: "1.00", fields }];
  const run = await chain.office.try("publish", temporaryFile(large));
  assert.equal(run.code, 1);
  assert.match(run.stderr, /row 401: "wordy" takes \d+ bytes.*max_payload.*nothing was published/);
  const promotion = temporaryFile({
    name: "All",
    items: large.map(({ sku }) => ({ sku, sale_price: "0.50" })),
  });
  assert.match((await chain.office.try("promote", promotion, "--promotion", "all")).stderr, /max_payload/);
  assert.equal((await chain.message("inkrail.chain.>")).sequence, 6);
});
