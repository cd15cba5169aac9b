// What `inkrail chain status` says of each store, and when --wait succeeds.
import assert from "node:assert/strict";
import { cpSync, rmSync } from "node:fs";
import { type TestContext, describe, test } from "node:test";
import { listed, untilNothingIsListed } from "./support/attention.js";
import { chainState, joinChain, officeAt, startNats } from "./support/chain-store.js";
import { temporaryFolder, waitFor } from "./support/gateway.js";
import { Office, erpPublish } from "./support/nats.js";
import { openShop, smallPanel } from "./support/shop.js";

async function openChain(t: TestContext) {
  const nats = await startNats(t);
  const office = new Office(nats.url);
  await office.run("init");
  const send = async (subject: string, body: unknown): Promise<number> =>
    JSON.parse(await erpPublish(nats.port, `inkrail.${subject}`, body)).seq;
  return { nats, office, send };
}

/** Both the table and the error of --wait must give the store this word. */
async function assertFails(office: Office, store: string, word: string) {
  const run = await office.try("status", "--wait", "--timeout", "1", "--store", store);
  assert.equal(run.code, 1, run.stdout);
  assert.match(run.stdout, new RegExp(`^${store} +${word} `, "m"));
  assert.ok(run.stderr.includes(`${store} (${word})`), run.stderr);
}

const reported = (office: Office, members: object) =>
  waitFor(`a report with ${JSON.stringify(members)}`, async () => {
    const [report] = await office.stores();
    assert.deepEqual(report, { ...report, ...members });
    return report;
  });

/** All that a store of release 1 reports. */
const release1Report = (chain: number, own = 0, refused: number[] = []) => ({
  store: "old",
  connected: true,
  trouble: null,
  sequence: Math.max(chain, own),
  chain_sequence: chain,
  store_sequence: own,
  labels: { unlinked: 0, pending: 0, shown: 3, held: 0, offline: 0, fault: 0, total: 3, battery_low: 0 },
  problems: refused.map((sequence) => ({ sequence, subject: "s", message: "m", at: "2026-03-02T09:00:00Z" })),
  problem_count: refused.length,
});

const milk = (price: string) => [{ sku: "milk", name: "Milk", price }];

describe("chain status", { concurrency: 2 }, () => {
  test("a store that has missed two reports is silent, and one that knows only an earlier stream says so", async (t) => {
    const { nats, office, send } = await openChain(t);
    assert.match(
      (await office.try("status", "--wait", "--timeout", "1", "--store", "a")).stderr,
      /a has not reported/,
    );
    await send("chain.products", milk("1.00"));
    const gateway = await joinChain(t, nats.url, "a");
    const [report] = await office.stores("--wait");
    await gateway.stop();
    for (const [name, value] of Object.entries(release1Report(1)))
      assert.equal(typeof report[name], typeof value, `release 1's command reads ${name}`);
    await assertFails(officeAt(nats.url, 151_000), "a", "silent");

    await erpPublish(nats.port, "$JS.API.STREAM.DELETE.INKRAIL", "");
    await office.run("init");
    await send("chain.products", milk("1.10"));
    await assertFails(office, "a", "earlier stream");
    await gateway.start();
    await office.run("status", "--wait");
    assert.equal((await gateway.api.get("/products/milk")).price, "1.10");
  });

  test("a report that comes back with a copy of NATS counts only once the store has connected", async (t) => {
    const { nats, office, send } = await openChain(t);
    await send("chain.products", milk("1.00"));
    const gateway = await joinChain(t, nats.url, "a");
    await office.run("status", "--wait");
    await nats.program?.end("SIGTERM");
    const copy = temporaryFolder();
    cpSync(nats.folder, copy, { recursive: true });
    await nats.start();
    await chainState(gateway, { sequence: await send("chain.products", milk("1.10")) });
    await gateway.stop();

    await nats.kill();
    rmSync(nats.folder, { recursive: true });
    cpSync(copy, nats.folder, { recursive: true });
    await nats.start();
    // With its clock set back, head office calls no store silent, however long this test takes.
    await assertFails(officeAt(nats.url, -86_400_000), "a", "not connected");
    await gateway.start();
    await office.run("status", "--wait");
    assert.equal((await gateway.api.get("/products/milk")).price, "1.00");
  });

  test("a store whose clock is wrong starts prices at the wrong time, so it is not done", async (t) => {
    const { nats, office, send } = await openChain(t);
    await send("chain.products", milk("1.00"));
    const tomorrow = new Date(Date.now() + 86_400_000);
    await send("chain.prices", [{ sku: "milk", price: "9.00", starts_at: tomorrow }]);
    const gateway = await joinChain(t, nats.url, "a");
    await office.run("status", "--wait");
    gateway.moveClock(2 * 86_400_000);
    await waitFor("the rise", async () => (await gateway.api.get("/products/milk")).price === "9.00");
    await reported(office, { prices: "wrong clock" });
    await assertFails(office, "a", "wrong clock");
    gateway.moveClock(-2 * 86_400_000);
    await office.run("status", "--wait");
    assert.equal((await gateway.api.get("/products/milk")).price, "1.00");
  });

  test("only a price of the same kind makes a refused one good, and a planned one only a planned one", async (t) => {
    const { nats, send } = await openChain(t);
    await send("chain.products", milk("1.00"));
    const gateway = await joinChain(t, nats.url, "a");
    const refusedAfter = async (entry: object, topic = "prices") => {
      const sequence = await send(`chain.${topic}`, [{ sku: "milk", ...entry }]);
      return (await chainState(gateway, { sequence })).refused;
    };
    const entries = [
      { price: "1.10" },
      { sale_price: "0.90" },
      { card_price: "0.80" },
      { multi_buy: { quantity: 3, pay_for: 2 } },
      { price: "1.20", starts_at: "2099-01-01" },
    ];
    for (const entry of entries) {
      assert.equal(await refusedAfter({ ...entry, ends_at: "soon" }), 1);
      for (const other of entries.filter((other) => other !== entry))
        assert.equal(await refusedAfter(other), 1, JSON.stringify([entry, other]));
      assert.equal(await refusedAfter({ anchor_price: "1.00" }, "products"), 1);
      assert.equal(await refusedAfter(entry), 0, JSON.stringify(entry));
    }
    assert.equal(await refusedAfter({ sale_price: "0.70", starts_at: "Friday" }), 1);
    assert.equal(await refusedAfter({ sale_price: "0.70", sale_starts: "2099-01-01" }, "products"), 0);

    const refusedSince = async (subject: string, body: unknown) =>
      (await chainState(gateway, { sequence: await send(subject, body) })).refused;
    const good = { sku: "milk", price: "0.80" };
    assert.equal(await refusedSince("store.a.prices", [{ ...good, ends_at: "soon" }]), 1);
    assert.equal(await refusedSince("chain.prices", [good]), 1, "the store's own price may hide the chain's");
    assert.equal(await refusedSince("store.a.prices", [good]), 0);
    assert.equal(await refusedSince("chain.prices", good), 1);
    assert.equal(await refusedSince("chain.products", [{ sku: "tea", name: "Tea", price: "2.00" }]), 1);
    await listed(gateway.api, { kind: "chain" });
    assert.equal(await refusedSince("chain.prices", [good]), 0);
    assert.equal(await refusedSince("chain.prices", [{ sku: "mikl", price: "1.00" }]), 1);
    await untilNothingIsListed(gateway.api);
  });

  test("a flag that the action would ignore is named, and a dry run never changes anything", async (t) => {
    const { office, send } = await openChain(t);
    await send("status.old", release1Report(0));
    for (const action of ["forget", "init"]) {
      const run = await office.try(action, "--store", "old", "--dry-run");
      assert.equal(run.code, 2);
      assert.match(run.stderr, new RegExp(`${action}: has no --dry-run`));
    }
    assert.equal((await office.stores()).length, 1);
    const run = await office.try("withdraw", "--promotion", "spring", "--wait");
    assert.match(run.stderr, /warning: withdraw does not wait.*chain status --wait/);
  });

  test("a refusal fails the wait until later messages have set the same things", async (t) => {
    const { nats, office, send } = await openChain(t);
    const gateway = await joinChain(t, nats.url, "a");
    const leavesRefused = async (subject: string, body: unknown, refused: number) => {
      const sequence = await send(subject, body);
      assert.equal((await chainState(gateway, { sequence })).refused, refused, JSON.stringify(body));
      return sequence;
    };
    const tea = { sku: "tea", name: "Tea", price: "2.00" };
    const salt = { sku: "salt", name: "Salt", price: "0.50" };

    await leavesRefused("chain.products", [salt], 0);
    await leavesRefused("chain.products", [...milk("1.00"), { ...salt, price: "-1" }, tea], 1);
    await reported(office, { refused: 1 });
    await assertFails(office, "a", "refused");
    await office.run("status", "--wait", "--accept-refusals", "2");
    await leavesRefused("chain.products", [{ sku: "salt", name: "Sea salt" }, tea], 1);
    await leavesRefused("chain.products", [salt], 0);

    // All or nothing, so the good price is missing too.
    const both = [
      { sku: "milk", price: "1.10" },
      { sku: "tea", price: "dear" },
    ];
    const last = await leavesRefused("chain.prices", both, 1);
    await leavesRefused("store.a.prices", [{ sku: "tea", price: "2.10" }], 1);
    await gateway.restart();
    await chainState(gateway, { refused: 1, last_refused: last });
    await reported(office, { last_refused: last, behind: false });
    assert.equal((await office.try("status", "--wait", "--accept-refusals", `${last - 1}`)).code, 1);
    await leavesRefused("chain.prices", [both[0]], 0);

    const template = (type: string) => ({
      layouts: [
        { width: 152, height: 152, elements: [{ type, x: 0, y: 0, width: 150, height: 80, size: 60 }] },
      ],
    });
    await leavesRefused("chain.templates.ugly", template("spiral"), 1);
    await leavesRefused("chain.templates.plain", template("price"), 1);
    await leavesRefused("chain.templates.ugly", template("price"), 0);

    await leavesRefused("chain.prices", "{broken", 1);
    await leavesRefused("chain.nonsense", [], 2);
    await leavesRefused("chain.products", [tea], 0);
    const [report] = await office.stores("--wait");
    assert.equal(report.problem_count, 5);
  });

  test("the reports of a store of release 1 are judged by what they hold", async (t) => {
    const { nats, office, send } = await openChain(t);
    const wordFor = async (report: object) => {
      await send("status.old", report);
      return (await office.stores())[0].prices;
    };
    await send("chain.products", milk("1.00"));
    await send("store.old.products", milk("0.90"));
    await send("chain.products", milk("1.10"));
    assert.equal(await wordFor(release1Report(1, 2)), "not received");
    assert.equal(await wordFor(release1Report(3, 2, [3, 1])), "refused");
    assert.equal(await wordFor(release1Report(3, 4)), "ahead");
    assert.equal(await wordFor(release1Report(3, 2, [1])), "on the shelves");
    await office.run("status", "--wait");

    // The report is older than the message whose number it gives.
    await send("status.old", release1Report(4, 2));
    await assertFails(office, "old", "ahead");
    await send("chain.products", milk("1.20"));
    await assertFails(office, "old", "ahead");

    await erpPublish(nats.port, "$JS.API.STREAM.DELETE.INKRAIL", "");
    await office.run("init");
    await assertFails(office, "old", "earlier stream");
  });

  test("a store's overrides are counted, and after it ends an offer the chain's next price reaches the shelf", async (t) => {
    const { nats, office, send } = await openChain(t);
    const shop = await openShop(t, {
      tags: { [smallPanel]: 1 },
      gateway: { args: ["--nats", nats.url, "--store", "a"] },
    });
    await office.publish("sku,name,price,sale_price\nmilk,Milk,1.00,0.80\ntea,Tea,2.00,");
    await chainState(shop.gateway, { sequence: 1, overridden: 0 });
    await shop.done(await shop.link(["milk"]));

    await shop.api.patch("/products/milk", { sale_price: null });
    await shop.api.patch("/products/tea", { price: "1.90" });
    await reported(office, { overridden: 2 });
    assert.match(await office.run("status"), /OVERRIDDEN +LOST\n.* 2 +0\n/);

    for (const change of [{ price: "1.20" }, { sale_price: "0.70" }]) {
      await send("chain.prices", [{ sku: "milk", ...change }]);
      await office.run("status", "--wait");
      assert.equal((await shop.api.get("/products/milk")).current_price, Object.values(change)[0]);
      await shop.sim.assertShelfIsRight();
    }
    await shop.api.patch("/products/tea", { price_source: "chain" });
    await reported(office, { overridden: 0 });

    // The label cannot be drawn in this heat, so no state may give the new number with the label as shown.
    await shop.sim.patch(shop.linkedTags[0].id, { temperature_c: 70 });
    const sent = send("chain.prices", [{ sku: "milk", sale_price: "0.60" }]);
    let state: any;
    const deadline = performance.now() + 180_000;
    do state = await shop.api.get("/chain");
    while (state.sequence < 4 && performance.now() < deadline);
    assert.equal(state.labels.shown, 0);
    await reported(office, { sequence: await sent });
    await assertFails(office, "a", "labels waiting");
  });

  test("a store's user cannot choose whose messages it reads, but NATS lets it choose where they go", async (t) => {
    const passwords = ["OFFICE", "101", "102"].map((user) => [`NATS_${user}_PASSWORD`, "secret"]);
    const nats = await startNats(t, ["--config", "docker/nats.conf"], Object.fromEntries(passwords));
    await new Office(nats.url.replace("//", "//office:secret@")).run("init");
    const makeConsumer = (filter_subject: string, deliver_subject: string) =>
      erpPublish(
        nats.port,
        "$JS.API.CONSUMER.CREATE.INKRAIL.101-store.inkrail.store.101.>",
        { stream_name: "INKRAIL", config: { durable_name: "101-store", filter_subject, deliver_subject } },
        { user: "101", pass: "secret", pedantic: false },
      );
    assert.ok(JSON.parse(await makeConsumer("inkrail.store.102.>", "_INBOX.101.a")).error);
    const made = JSON.parse(await makeConsumer("inkrail.store.101.>", "_INBOX.102.a"));
    assert.equal(made.config?.deliver_subject, "_INBOX.102.a", "docs/chain.md warns of this");
  });
});
