import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { join } from "node:path";
import { test } from "node:test";
import { chainState, joinChain, startNats } from "./support/chain-store.js";
import { freePort, inkrail, startGateway, temporaryFolder, waitFor } from "./support/gateway.js";
import { NatsServer, Office, erpPublish } from "./support/nats.js";
import { Shop, smallPanel } from "./support/shop.js";

const priceOf = async (gateway, sku) => (await gateway.api.get(`/products/${sku}`)).price;

test("a gateway works with no broker and no stream, keeps trying, and follows a stream made anew", async (t) => {
  const nats = new NatsServer(await freePort());
  t.after(() => nats.kill());
  const office = new Office(nats.url);
  const gateway = await joinChain(t, nats.url, "a");
  await chainState(gateway, { connected: false, trouble: /cannot connect/ });
  await gateway.api.put("/products/own", { name: "Own bread", price: "2.00" });
  assert.match((await office.try("status")).stderr, /cannot connect/);

  await nats.start();
  await chainState(gateway, { connected: false, trouble: /no stream/ });
  assert.match((await office.try("status")).stderr, /chain init/);
  assert.match(await office.run("init"), /on 1 server/);
  await office.run("init");
  await office.publish("sku,name,price\nmilk,Milk,1.00");
  await office.publish("sku,name,price\nmilk,Milk,1.05");
  await chainState(gateway, { connected: true, sequence: 2 });

  await nats.kill();
  nats.folder = temporaryFolder();
  await nats.start();
  await office.run("init");
  await office.publish("sku,name,price\nmilk,Milk,1.10");
  await chainState(gateway, { sequence: 1 });
  assert.equal(await priceOf(gateway, "milk"), "1.10");

  const alone = await startGateway(t);
  await alone.api.refuses(404, /--nats/, "GET", "/chain");
  for (const args of [
    ["--nats", nats.url],
    ["--nats", nats.url, "--store", "a.b"],
  ]) {
    const run = await inkrail([
      "serve",
      "--data",
      temporaryFolder(),
      "--listen",
      "127.0.0.1:0",
      "--link-listen",
      "127.0.0.1:0",
      ...args,
    ]);
    assert.equal(run.code, 2);
    assert.match(run.stderr, /--store/);
  }
});

test("only changes are sent, a store's own price wins, and a new or restored store fills itself in order", async (t) => {
  const nats = await startNats(t);
  const office = new Office(nats.url);
  await office.run("init");
  const first = await joinChain(t, nats.url, "1");
  const list = (milk) => `Artikelnummer;Bezeichnung;Preis\nmilk;Milch;${milk}\ntea;Tee;2,49\nbad;Salz;gratis`;
  assert.match(await office.publish(list("1,09")), /row 4.*\n2 sent, 0 unchanged, 1 skipped/s);
  assert.match(await office.publish(list("1,09")), /0 sent, 2 unchanged/);
  await chainState(first, { sequence: 1 });
  const backup = join(temporaryFolder(), "backup.db");
  assert.equal((await inkrail(["backup", "--data", first.data, backup])).code, 0);

  await erpPublish(nats.port, "inkrail.store.1.prices", [{ sku: "milk", price: "0.99" }]);
  assert.match(await office.publish(list("1,19"), "--dry-run"), /1 to send/);
  assert.match(await office.publish(list("1,19")), /1 sent, 1 unchanged/);
  await erpPublish(nats.port, "inkrail.chain.prices", [{ sku: "tea", price: "2.99" }]);
  assert.match(await office.publish(list("1,19")), /1 sent, 1 unchanged/, "the file undoes the ERP's change");
  // Each store price needs the chain's product just before it, so the two subjects must be applied in order.
  for (let index = 0; index < 20; index++) {
    await erpPublish(nats.port, "inkrail.chain.products", [{ sku: `n${index}`, name: "New", price: "5.00" }]);
    await erpPublish(nats.port, "inkrail.store.2.prices", [{ sku: `n${index}`, price: "4.00" }]);
  }
  assert.match(await office.publish("sku,price\ntea,2.29", "--store", "2"), /1 sent/);

  const second = await joinChain(t, nats.url, "2");
  await chainState(second, { sequence: 46, problem_count: 0 });
  await chainState(first, { sequence: 44 });
  await first.stop();
  assert.equal((await inkrail(["restore", "--data", first.data, backup])).code, 0);
  await first.start();
  await chainState(first, { sequence: 44, problem_count: 0 });
  const pricesOf = (gateway) => Promise.all(["milk", "tea", "n19"].map((sku) => priceOf(gateway, sku)));
  assert.deepEqual(await pricesOf(first), ["0.99", "2.49", "5.00"]);
  assert.deepEqual(await pricesOf(second), ["1.19", "2.29", "4.00"]);

  await office.run("status", "--wait");
  await second.stop();
  await office.run("forget", "--store", "2");
  assert.deepEqual(
    (await office.stores()).map(({ store }) => store),
    ["1"],
  );
});

test("a store's file is sent again where the chain's later messages have undone it", async (t) => {
  const nats = await startNats(t);
  const office = new Office(nats.url);
  await office.run("init");
  const gateway = await joinChain(t, nats.url, "1");
  const publishLocal = (text) => office.publish(text, "--store", "1");
  await office.publish("sku,name,price\nmilk,Milk,1.00");

  const local = "sku,name,price\nmilk,Farm milk,0.90";
  await publishLocal(local);
  await office.publish("sku,price\nmilk,1.10");
  assert.match(await publishLocal(local), /0 sent/, "the store's price still stands");
  await office.publish("sku,name\nmilk,Whole milk");
  await chainState(gateway, { sequence: 4, problem_count: 0 });
  assert.equal((await gateway.api.get("/products/milk")).name, "Whole milk");
  assert.match(await publishLocal(local), /1 sent/);
  assert.match(await publishLocal(local), /0 sent/);
  await chainState(gateway, { sequence: 5 });
  const { name, price } = await gateway.api.get("/products/milk");
  assert.deepEqual([name, price], ["Farm milk", "0.90"]);
});

test("a store that is busy reporting, or whose report is unreadable, is still listed as not done", async (t) => {
  const nats = await startNats(t);
  const office = new Office(nats.url);
  await office.run("init");
  await erpPublish(nats.port, "inkrail.status.garbled", "{broken");
  await erpPublish(nats.port, "inkrail.status.no+store", {});
  const report = (store) => erpPublish(nats.port, `inkrail.status.${store}`, { labels: { pending: 1 } });
  const busy = ["a", "b", "c", "d", "e", "f"];
  for (const store of busy) await report(store);
  let reporting = true;
  const reporters = busy.map(async (store) => {
    while (reporting) await report(store);
  });
  try {
    for (let round = 0; round < 10; round++) {
      const stores = await office.stores();
      assert.ok(Date.parse(stores[0].heard_at) > Date.parse("2020-01-01"));
      assert.deepEqual(
        stores.map(({ store, done }) => [store, done]),
        [...busy, "garbled"].map((store) => [store, false]),
      );
    }
  } finally {
    reporting = false;
    await Promise.all(reporters);
  }
});

test("bad messages are reported and passed over; templates arrive; a held label keeps the store waiting", async (t) => {
  const nats = await startNats(t);
  const office = new Office(nats.url);
  await office.run("init");
  const shop = await Shop.open({
    tags: { [smallPanel]: 1 },
    gateway: { args: ["--nats", nats.url, "--store", "x"] },
  });
  t.after(() => shop.close());
  const [tag] = shop.linkedTags;
  await shop.sim.patch(tag.id, { temperature_c: 70 });
  const template = (type) => ({
    layouts: [
      { width: 152, height: 152, elements: [{ type, x: 0, y: 0, width: 150, height: 80, size: 60 }] },
    ],
  });
  for (const [topic, body] of [
    ["prices", "{broken"],
    ["prices", [{ sku: "unknown", price: "1.00" }]],
    [
      "products",
      [
        { sku: "good", name: "Good", price: "1.00" },
        { sku: "bad", name: "Bad", price: "-1.00" },
      ],
    ],
    ["users", { name: "mallory", role: "admin" }],
    ["templates.ugly", template("spiral")],
    ["templates.plain", template("price")],
    ["prices", [{ sku: tag.sku, price: "7.77" }]],
  ]) {
    await erpPublish(nats.port, `inkrail.store.x.${topic}`, body);
  }
  const state = await chainState(shop.gateway, { sequence: 7, problem_count: 5 });
  const causes = [/JSON/, /unknown/, /1 skipped.*negative/, /subject/, /type/];
  for (const { sequence, message } of state.problems) assert.match(message, causes[sequence - 1]);
  assert.equal(await priceOf(shop.gateway, "good"), "1.00");
  await shop.api.get("/templates/plain");
  const [list] = await shop.api.list("/imports?source=chain");
  assert.deepEqual([list.by, list.skipped, await shop.api.list("/imports")], ["head office", 1, []]);

  await waitFor("the held label", async () =>
    /x +labels waiting +7 +0 +0 +1 +0 +0 +5/.test(await office.run("status", "--accept-refusals", "5")),
  );
  await shop.sim.patch(tag.id, { temperature_c: 20 });
  await office.run("status", "--wait", "--accept-refusals", "5");
  await shop.sim.assertShelfIsRight();
  await shop.gateway.restart();
  await chainState(shop.gateway, { connected: true, sequence: 7, problem_count: 5 });
});

test("the documented permissions let a store follow, and keep it from another's prices", async (t) => {
  const env = {
    NATS_OFFICE_PASSWORD: "o-secret",
    NATS_101_PASSWORD: "a-secret",
    NATS_102_PASSWORD: "b-secret",
  };
  const nats = await startNats(t, ["--config", "docker/nats.conf"], env);
  const as = (login) => nats.url.replace("//", `//${login}@`);
  const office = new Office(as("office:o-secret"));
  await office.run("init");
  await office.publish("sku,name,price\nmilk,Milk,1.00");
  await office.publish("sku,price\nmilk,0.90", "--store", "101");
  const gateway = await joinChain(t, as("101:a-secret"), "101");
  await office.run("status", "--wait", "--store", "101");
  assert.equal(await priceOf(gateway, "milk"), "0.90");
  assert.doesNotMatch(gateway.log, /a-secret/);

  for (const subject of [
    "inkrail.store.101.prices",
    "inkrail.chain.prices",
    "inkrail.status.101",
    "$JS.API.STREAM.PURGE.INKRAIL",
  ]) {
    assert.match(
      await erpPublish(nats.port, subject, "[]", { user: "102", pass: "b-secret" }),
      /Permissions Violation/,
    );
  }
  await chainState(await joinChain(t, as("101:wrong"), "101"), { connected: false, trouble: /Auth/i });
});

test("over TLS, only a server with a trusted certificate is followed", async (t) => {
  const [trusted, other] = [temporaryFolder(), temporaryFolder()].map((folder) => {
    const [key, certificate] = [join(folder, "key.pem"), join(folder, "cert.pem")];
    const request = "req -x509 -newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes -subj /CN=localhost".split(
      " ",
    );
    const names = ["-addext", "subjectAltName=DNS:localhost,IP:127.0.0.1"];
    execFileSync("openssl", [...request, ...names, "-keyout", key, "-out", certificate], { stdio: "pipe" });
    return { key, certificate };
  });
  const nats = await startNats(t, [
    "--tlsverify",
    "--tlscert",
    trusted.certificate,
    "--tlskey",
    trusted.key,
    "--tlscacert",
    other.certificate,
  ]);
  const url = `tls://localhost:${nats.port}`;
  const client = ["--nats-cert", other.certificate, "--nats-key", other.key];
  const office = new Office(url, ["--nats-ca", trusted.certificate, ...client]);
  await office.run("init");
  await office.publish("sku,name,price\nmilk,Milk,1.00");
  await chainState(await joinChain(t, url, "a", ...office.flags), { sequence: 1 });

  const plain = await startNats(t);
  for (const refused of [
    new Office(url, client),
    new Office(url, ["--nats-ca", other.certificate, ...client]),
    new Office(`tls://localhost:${plain.port}`),
  ]) {
    assert.match((await refused.try("init")).stderr, /cannot connect/);
  }
});
