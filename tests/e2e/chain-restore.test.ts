// NATS loses messages that stores have applied, and gives their numbers to new ones.
import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { cpSync, rmSync, statSync, truncateSync } from "node:fs";
import { join } from "node:path";
import { type TestContext, describe, test } from "node:test";
import { chainState, joinChain, startNats } from "./support/chain-store.js";
import { type Gateway, temporaryFolder, waitFor } from "./support/gateway.js";
import { NatsCalendar } from "./support/nats-calendar.js";
import { type NatsServer, Office, erpPublish } from "./support/nats.js";
import { pricesOf } from "./support/publishing.js";
import { openShop, smallPanel } from "./support/shop.js";

/** With the shipped configuration, so that a store has only the permissions that release 1 asked for. */
async function openChain(t: TestContext) {
  const passwords = ["OFFICE", "101", "102"].map((user) => [`NATS_${user}_PASSWORD`, "secret"]);
  const nats = await startNats(t, ["--config", "docker/nats.conf"], Object.fromEntries(passwords));
  const as = (user: string) => nats.url.replace("//", `//${user}:secret@`);
  const office = new Office(as("office"));
  await office.run("init");
  const request = async (subject: string, body: unknown) =>
    JSON.parse(await erpPublish(nats.port, subject, body, { user: "office", pass: "secret" }));
  const send = async (subject: string, body: unknown): Promise<number> =>
    (await request(`inkrail.${subject}`, body)).seq;
  return { nats, office, as, request, send };
}

async function whileDown(nats: NatsServer, change: () => void) {
  await nats.program?.end("SIGINT");
  change();
  await nats.start();
}

/** Copies the server's files, and gives the function that puts the copy back. */
async function backUp(nats: NatsServer) {
  const copy = temporaryFolder();
  await whileDown(nats, () => cpSync(nats.folder, copy, { recursive: true }));
  return () =>
    whileDown(nats, () => {
      rmSync(nats.folder, { recursive: true });
      cpSync(copy, nats.folder, { recursive: true });
    });
}

const pricesStream = "jetstream/$G/streams/INKRAIL";
const product = (sku: string, price: string, more = {}) => ({ sku, name: sku, price, ...more });
const priceOf = async (gateway: Gateway, sku: string) =>
  (await gateway.api.get(`/products/${sku}`)).current_price;
const inDays = (days: number) => new Date(Date.now() + days * 86_400_000).toISOString();

describe("a stream that goes back", { concurrency: 2 }, () => {
  test("after a restore, stores take back what was lost and end like a store that is opened afterwards", async (t) => {
    const { nats, office, as, send } = await openChain(t);
    const shop = await openShop(t, {
      tags: { [smallPanel]: 2 },
      gateway: { args: ["--nats", as("101"), "--store", "101"] },
    });
    const away = await joinChain(t, as("102"), "102");
    const skus = ["milk", "tea", "salt", "rice", "oil", "jam"];
    await send(
      "chain.products",
      skus.map((sku) => product(sku, "2.00")),
    );
    await send("chain.prices", [
      { sku: "tea", sale_price: "1.50" },
      { sku: "oil", price: "2.50", starts_at: inDays(3) },
    ]);
    await send("chain.promotions.kept", {
      name: "Kept",
      ends_at: inDays(5),
      items: [{ sku: "jam", sale_price: "1.00" }],
    });
    await send("chain.promotions.moved", {
      name: "Moved",
      ends_at: inDays(5),
      items: [{ sku: "rice", sale_price: "1.00" }],
    });
    await chainState(shop.gateway, { sequence: 4, problem_count: 0 });
    await shop.done(await shop.link(["milk", "tea"]));
    const restore = await backUp(nats);

    await send("chain.prices", [
      { sku: "milk", price: "9.00" },
      { sku: "salt", price: "9.00", starts_at: inDays(2) },
    ]);
    await send("chain.prices", [
      { sku: "tea", sale_price: null },
      { sku: "oil", price: "2.60", starts_at: inDays(4) },
    ]);
    await send("store.102.prices", [{ sku: "salt", price: "0.10" }]);
    await send("chain.promotions.kept", "");
    await send("chain.promotions.moved", {
      name: "Moved",
      ends_at: inDays(9),
      items: [{ sku: "oil", sale_price: "1.00" }],
    });
    await send("chain.products", [product("new", "3.00"), product("bad", "-1")]);
    for (const store of [shop.gateway, away]) await chainState(store, { sequence: 10, refused: 1 });
    await shop.api.patch("/products/salt", { price: "1.11" });
    await away.stop();

    await restore();
    await chainState(shop.gateway, { connected: true, sequence: 4, lost: 5, refused: 0 });
    await office.run("status", "--wait", "--store", "101");
    assert.deepEqual(
      [await priceOf(shop.gateway, "milk"), await priceOf(shop.gateway, "tea")],
      ["2.00", "1.50"],
    );
    assert.equal(await priceOf(shop.gateway, "salt"), "1.11", "the store's own price stays");
    await shop.sim.assertShelfIsRight();

    // The other store returns only when the stream has passed its old position.
    await send("chain.promotions.moved", "");
    for (let cents = 10; cents < 16; cents++)
      await send("chain.prices", [{ sku: "milk", price: `2.${cents}` }]);
    await away.start();
    const { problems } = await chainState(away, { sequence: 11, lost: 6, refused: 0 });
    assert.equal(problems[0].sequence, 5);
    assert.match(problems[0].message, /lost 6 messages .* 7 products/);
    assert.match(
      await office.run("status", "--wait"),
      /101 +on the shelves .* 5\n102 +on the shelves .* 6\n/,
    );
    assert.equal(await priceOf(shop.gateway, "milk"), "2.15");
    await shop.sim.assertShelfIsRight();

    const recovered = await pricesOf(away);
    assert.equal(recovered.products.new.current_price, null);
    Reflect.deleteProperty(recovered.products, "new");
    await away.stop();
    const opened = await joinChain(t, as("102"), "102");
    await chainState(opened, { sequence: 11 });
    assert.deepEqual(recovered, await pricesOf(opened));
  });

  test("after a power cut has cut the stream's file short, a store is ahead until it has caught up", async (t) => {
    const { nats, office, as, send } = await openChain(t);
    const gateway = await joinChain(t, as("101"), "101");
    const file = join(nats.folder, pricesStream, "msgs/1.blk");
    await send("chain.products", [product("milk", "1.00"), product("tea", "2.00")]);
    const synced = statSync(file).size;
    await send("chain.prices", [{ sku: "milk", price: "1.10" }]);
    await office.run("status", "--wait");
    await gateway.stop();
    await nats.kill();
    truncateSync(file, synced);
    await nats.start();

    const assertAhead = async () => {
      const run = await office.try("status", "--wait", "--timeout", "1");
      assert.equal(run.code, 1);
      assert.match(run.stderr, /101 \(ahead\)/);
    };
    await assertAhead();
    assert.equal(await send("chain.prices", [{ sku: "tea", price: "2.20" }]), 2, "the number is used again");
    await assertAhead();
    await gateway.start();
    const [report] = await office.stores("--wait");
    assert.equal(report.lost, 1);
    assert.deepEqual([await priceOf(gateway, "milk"), await priceOf(gateway, "tea")], ["1.00", "2.20"]);
  });

  test("a purge takes nothing back, but the return of an older stream does", async (t) => {
    const { nats, office, as, request, send } = await openChain(t);
    const gateway = await joinChain(t, as("101"), "101");
    await send("chain.products", [product("milk", "1.00")]);
    await send("store.102.products", [product("milk", "0.50")]);
    await chainState(gateway, { sequence: 1 });
    const restore = await backUp(nats);
    await gateway.stop();
    await request("$JS.API.STREAM.PURGE.INKRAIL", "");
    await gateway.start();
    await chainState(gateway, { connected: true, sequence: 1, lost: 0 });
    await office.run("status", "--wait");

    await gateway.stop();
    await request("$JS.API.STREAM.DELETE.INKRAIL", "");
    await office.run("init");
    await send("chain.products", [product("milk", "1.50")]);
    await gateway.start();
    await office.run("status", "--wait");
    assert.equal(await priceOf(gateway, "milk"), "1.50");
    await restore();
    await chainState(gateway, { connected: true, lost: 1 });
    assert.equal(await priceOf(gateway, "milk"), "1.00");
  });

  test("a store that has only release 1's position carries on, or starts over if the stream is behind it", async (t) => {
    const { nats, as, send } = await openChain(t);
    const gateway = await joinChain(t, as("101"), "101");
    const keepOnlyPositions = async () => {
      await gateway.stop();
      execFileSync("sqlite3", [join(gateway.data, "inkrail.db"), "DELETE FROM chain_messages"]);
    };
    await send("chain.products", [product("milk", "1.00")]);
    const restore = await backUp(nats);
    await send("chain.products", [product("tea", "2.00")]);
    const { last_message_at } = await chainState(gateway, { sequence: 2 });
    await keepOnlyPositions();
    await gateway.start();
    await chainState(gateway, { connected: true, sequence: 2, lost: 0, last_message_at });

    await keepOnlyPositions();
    await restore();
    await gateway.start();
    await chainState(gateway, { connected: true, sequence: 1, lost: 1 });
    await send("chain.prices", [{ sku: "milk", price: "1.10" }]);
    await chainState(gateway, { sequence: 2 });
    assert.equal(await priceOf(gateway, "milk"), "1.10");
  });

  test("pruning keeps what an open refusal, the check of the stream and a lost promotion need", async (t) => {
    const { nats, as, send } = await openChain(t);
    const gateway = await joinChain(t, as("101"), "101");
    const promotion = (sale_price: string) => ({
      name: "Long",
      ends_at: inDays(9000),
      items: [{ sku: "milk", sale_price }],
    });
    await send("chain.products", [product("milk", "2.00")]);
    await send("chain.prices", "{broken");
    await send("chain.promotions.long", promotion("1.80"));
    await send("chain.promotions.long", promotion("1.70"));
    await send("chain.prices", [{ sku: "unknown", price: "1.00" }]);
    await chainState(gateway, { sequence: 5, problem_count: 2, refused: 1 });
    const sql = (text: string) => `${execFileSync("sqlite3", [join(gateway.data, "inkrail.db"), text])}`;
    await gateway.stop();
    sql("UPDATE chain_messages SET handled_at = 1; UPDATE chain_problems SET at = 1");
    await gateway.start();
    const counts = "SELECT count(*) FROM chain_messages UNION ALL SELECT count(*) FROM chain_promotions";
    await waitFor("the pruning", () => sql(counts) === "1\n1\n");
    await chainState(gateway, { problem_count: 1, refused: 1 });

    const restore = await backUp(nats);
    await send("chain.promotions.long", "");
    await chainState(gateway, { sequence: 6 });
    await restore();
    await chainState(gateway, { connected: true, sequence: 5, lost: 1 });
    assert.equal(await priceOf(gateway, "milk"), "1.70");
    assert.equal((await gateway.api.list("/promotions")).length, 1);
  });

  test("the later message wins although the server's clock was set back before it", async (t) => {
    const nats = await startNats(t);
    const calendar = await new NatsCalendar(nats.port).open();
    t.after(() => calendar.close());
    await new Office(nats.url).run("init");
    const url = `nats://127.0.0.1:${calendar.port}`;
    const live = await joinChain(t, url, "a");
    for (const [index, days] of [-2, -1, -3, 400, -0.5].entries()) {
      await calendar.stampFromNowOn(Date.parse(inDays(days)));
      await erpPublish(nats.port, "inkrail.chain.products", [product("milk", `1.0${index}`)]);
      await chainState(live, { sequence: index + 1 });
      assert.equal(await priceOf(live, "milk"), `1.0${index}`);
      if (index !== 2) continue;
      await live.restart();
      const list = JSON.stringify([product("milk", "1.01")]);
      assert.match(await new Office(url).publish(list, "--dry-run"), /^1 to send/m);
    }
    const opened = await joinChain(t, url, "b");
    await chainState(opened, { sequence: 5, lost: 0 });
    assert.equal(await priceOf(opened, "milk"), "1.04");
  });
});
