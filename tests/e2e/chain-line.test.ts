// The line to NATS: silence at each stage of a connection, and what the server refuses.
import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { type TestContext, describe, test } from "node:test";
import { chainState, joinChain, startNats } from "./support/chain-store.js";
import { freePort, temporaryFolder, waitFor } from "./support/gateway.js";
import { NatsProxy, type NatsServer, Office, erpPublish } from "./support/nats.js";

async function openProxy(t: TestContext, nats: NatsServer) {
  const proxy = await new NatsProxy(nats.port).open();
  t.after(() => proxy.close());
  return proxy;
}

function makeCertificate(name: string) {
  const [key, certificate] = ["key.pem", "cert.pem"].map((file) => join(temporaryFolder(), file));
  const request = `req -x509 -newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes -subj /CN=${name}`.split(" ");
  const names = ["-addext", `subjectAltName=DNS:${name}`];
  execFileSync("openssl", [...request, ...names, "-keyout", key, "-out", certificate], { stdio: "pipe" });
  return { server: ["--tls", "--tlscert", certificate, "--tlskey", key], client: ["--nats-ca", certificate] };
}

/** A server with this configuration, and its URL for a user whose password is "secret". */
async function startConfigured(t: TestContext, configuration: string) {
  const file = join(temporaryFolder(), "nats.conf");
  writeFileSync(file, configuration);
  const passwords = ["OFFICE", "101", "102"].map((user) => [`NATS_${user}_PASSWORD`, "secret"]);
  const nats = await startNats(t, ["--config", file], Object.fromEntries(passwords));
  return { nats, as: (user: string) => nats.url.replace("//", `//${user}:secret@`) };
}

// These mostly wait for the limits that they test.
describe("the line to NATS", { concurrency: true }, () => {
  for (const stage of ["after the server's greeting", "in the TLS handshake"]) {
    test(`silence ${stage} ends a command, and a gateway says why, dials again and can be stopped`, async (t) => {
      const tls = stage.includes("TLS") ? makeCertificate("localhost") : { server: [], client: [] };
      const nats = await startNats(t, tls.server);
      const proxy = await openProxy(t, nats);
      const url = proxy.url.replace("127.0.0.1", "localhost");
      const office = new Office(url, tls.client);
      await office.run("init");
      await office.publish("sku,name,price\nmilk,Milk,1.00");

      proxy.onlyGreets = true;
      const gateway = await joinChain(t, url, "a", ...tls.client);
      const run = await office.try("status");
      assert.equal(run.code, 1);
      assert.match(run.stderr, /cannot connect to NATS: localhost:\d+: .*handshake in 5 s/);
      await chainState(gateway, { connected: false, trouble: /handshake in 5 s/ });
      const dials = proxy.dials;
      await waitFor("another dial", () => proxy.dials > dials);
      await gateway.restart();

      await waitFor("a dial after the restart", () => proxy.dials > dials + 1);
      proxy.onlyGreets = false;
      await chainState(gateway, { connected: true, trouble: null, sequence: 1 });
    });
  }

  test("a line that falls silent in the middle of a message is given up and dialled again", async (t) => {
    const nats = await startNats(t);
    const proxy = await openProxy(t, nats);
    await new Office(nats.url).run("init");
    const gateway = await joinChain(t, proxy.url, "a");
    await chainState(gateway, { connected: true });

    proxy.bytesLeft = 5000;
    const products = Array.from({ length: 500 }, (_, index) => ({
      sku: `P${index}`,
      name: "Tea",
      price: "1.00",
    }));
    await erpPublish(nats.port, "inkrail.chain.products", products);
    await chainState(gateway, { connected: false, trouble: /does not answer|silent|handshake/, sequence: 0 });
    proxy.restore();
    await chainState(gateway, { connected: true, sequence: 1 });
  });

  test("a line that is slow is not given up, although answers wait behind the messages", async (t) => {
    const nats = await startNats(t);
    const proxy = await openProxy(t, nats);
    await new Office(nats.url).run("init");
    const body = `[{"sku": "milk", "name": "Milk", "price": "1.00"}${" ".repeat(250_000)}]`;
    for (let count = 0; count < 8; count++) await erpPublish(nats.port, "inkrail.chain.products", body);
    proxy.bytesPerSecond = 250_000;
    await chainState(await joinChain(t, proxy.url, "a"), { sequence: 8, problem_count: 0 });
  });

  test("a command and a gateway stop waiting for a server that has frozen", async (t) => {
    const nats = await startNats(t);
    const office = new Office(nats.url);
    await office.run("init");
    const gateway = await joinChain(t, nats.url, "a");
    await chainState(gateway, { connected: true });
    nats.program?.child.kill("SIGSTOP");
    await gateway.stop();
    assert.match((await office.try("status")).stderr, /handshake in 5 s/);
  });

  test("any server of a list will do, with the login of the first; a certificate must be for its name", async (t) => {
    const { nats } = await startConfigured(t, readFileSync("docker/nats.conf", "utf8"));
    const closed = await freePort();
    await new Office(`nats://office:secret@127.0.0.1:${closed}, localhost:${nats.port}`).run("init");
    const both = await new Office(`127.0.0.1:${closed},${nats.url}`).try("init");
    assert.match(both.stderr, new RegExp(`${closed}: .*; 127.0.0.1:${nats.port}: Authorization Violation`));
    const badPort = await new Office("nats://office:secret@localhost:70000").try("init");
    assert.equal(badPort.code, 2);
    assert.match(badPort.stderr, /port of URL 1/);
    assert.doesNotMatch(badPort.stderr, /secret/);

    const tls = makeCertificate("elsewhere.example");
    const other = await startNats(t, tls.server);
    assert.match(
      (await new Office(`tls://localhost:${other.port}`, tls.client).try("init")).stderr,
      /mismatch/i,
    );
  });

  test("a refused permission is named, and a command does not try again", async (t) => {
    const shipped = readFileSync("docker/nats.conf", "utf8");
    const narrowed = shipped
      .replace('"inkrail.status.102"', "")
      .replace("$NATS_OFFICE_PASSWORD", '$&, permissions: {publish: {deny: "$$JS.API.STREAM.PURGE.>"}}');
    const { nats, as } = await startConfigured(t, narrowed);
    await new Office(as("office")).run("init");
    const refusals = () => nats.program?.stderr.match(/Publish Violation/g)?.length;

    const run = await new Office(as("office")).try("forget", "--store", "101");
    assert.equal(run.code, 1);
    assert.match(run.stderr, /lacks a permission.*STREAM\.PURGE\.INKRAIL_STATUS/);
    await waitFor("the server's log", refusals);
    assert.equal(refusals(), 1);

    await chainState(await joinChain(t, as("102"), "102"), {
      connected: false,
      trouble: /lacks a permission.*"inkrail\.status\.102"/,
    });
    await chainState(await joinChain(t, as("101"), "102"), {
      connected: false,
      trouble: /lacks a permission.*Subscription to "_INBOX\.102\./,
    });
  });

  test("a report that is larger than the server's max_payload is refused with that limit", async (t) => {
    const { nats } = await startConfigured(t, "max_payload: 1024");
    await new Office(nats.url).run("init");
    await erpPublish(nats.port, `inkrail.chain.${"x".repeat(900)}`, []);
    await chainState(await joinChain(t, nats.url, "a"), { sequence: 1, trouble: /max_payload of 1024/ });
  });
});
