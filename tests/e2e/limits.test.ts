import assert from "node:assert/strict";
import { test } from "node:test";
import { startGateway, waitFor } from "./support/gateway.js";
import { RawClient } from "./support/raw-client.js";

const MEBIBYTE = 1 << 20;
const noIdleTimeout = { args: ["--idle-timeout", "3600"] };

test("each route refuses a body past its stated limit before it is sent", async (t) => {
  const gateway = await startGateway(t, noIdleTimeout);
  for (const { method, path, definition } of gateway.description?.operations ?? assert.fail()) {
    const limit = definition["x-body-limit"];
    if (!limit) continue;
    const client = await RawClient.connect(gateway);
    client.send(client.head(method, path.replaceAll(/\{\w+\}/g, "1"), `Content-Length: ${limit + 1}`));
    assert.equal(await client.status(), 413, `${method} ${path}`);
    await waitFor("the problem", () => client.received.includes(`limit of ${limit} bytes`));
    client.socket.destroy();
  }
});

test("a body of exactly the limit is accepted, whole or in chunks, and one byte more is not", async (t) => {
  const { api } = await startGateway(t);
  for (const size of [MEBIBYTE, MEBIBYTE + 1]) {
    const body = '{"store_name": "Padded"}'.padEnd(size);
    const whole = await api.request("PATCH", "/settings", body);
    const chunked = await api.request("PATCH", "/settings", body, { "Transfer-Encoding": "chunked" });
    assert.deepEqual([whole.status, chunked.status], size > MEBIBYTE ? [413, 413] : [200, 200]);
  }
});

test("a client that sends a refused body in full before it reads still gets the refusal", async (t) => {
  const gateway = await startGateway(t, noIdleTimeout);
  const client = await RawClient.connect(gateway);
  client.socket.pause();
  client.send(client.head("PATCH", "/api/v1/settings", `Content-Length: ${32 * MEBIBYTE}`));
  assert.ifError(await new Promise((sent) => client.socket.write(Buffer.alloc(32 * MEBIBYTE), sent)));
  client.socket.resume();
  assert.equal(await client.status(), 413);
});

test("deep nesting and huge headers are refused", async (t) => {
  const gateway = await startGateway(t);
  const nested = (depth: number) => `{"store_name":${"[".repeat(depth - 1)}${"]".repeat(depth - 1)}}`;
  await gateway.api.refuses(422, /^store_name: must be a string/, "PATCH", "/settings", nested(32));
  await gateway.api.refuses(400, /deeper than the limit of 32/, "PATCH", "/settings", nested(33));
  await gateway.api.refuses(400, /deeper than the limit of 32/, "PATCH", "/settings", nested(400_000));

  const client = await RawClient.connect(gateway);
  client.send(client.head("GET", "/healthz", `X-Padding: ${"x".repeat(40_000)}`));
  await waitFor("the connection to be closed", () => client.isClosed);
  assert.doesNotMatch(client.received, /^HTTP\/1.1 200/);
  await gateway.api.get("//healthz");
});

test("silent, stalled and trickling clients are cut off, but not one that waits for events", async (t) => {
  const gateway = await startGateway(t, { args: ["--idle-timeout", "2"] });
  const events = await gateway.api.events();
  const clients = await Promise.all([0, 1, 2, 3].map(() => RawClient.connect(gateway)));
  const [, keptAlive, slowHeaders, slowBody] = clients;
  keptAlive.send(keptAlive.head("GET", "/healthz"));
  slowHeaders.send("GET /healthz HTTP/1.1\r\nX-Slow: ");
  slowBody.send(slowBody.head("PATCH", "/api/v1/settings", "Content-Length: 1000000"), "{");
  const trickle = setInterval(() => {
    slowHeaders.send("z");
    slowBody.send(" ");
  }, 100);
  t.after(() => clearInterval(trickle));

  await waitFor("all four to be cut off", () => clients.every((client) => client.isClosed));
  await gateway.api.patch("/settings", { store_name: "Awake" }, { Connection: "close" });
  await waitFor("the event", () => events.seen.some(({ type }) => type === "settings.changed"));
});

test("more stalled connections than the limit do not keep others out", async (t) => {
  const gateway = await startGateway(t, noIdleTimeout);
  const events = await gateway.api.events();
  const stalled: RawClient[] = [];
  // The limit is 1,000 connections.
  for (let i = 0; i < 1200; i++) {
    stalled.push(await RawClient.connect(gateway));
    stalled[i].send("GET /healthz HTTP/1.1\r\n");
  }
  const open = () => stalled.filter((client) => !client.isClosed);
  await waitFor("the oldest to be closed", () => open().length < 1000);
  assert.ok(stalled[0].isClosed && !stalled[1199].isClosed);

  await gateway.api.patch("/settings", { store_name: "Busy" });
  await waitFor("the event", () => events.seen.some(({ type }) => type === "settings.changed"));
  for (const client of stalled) client.socket.destroy();
});

test("clients that leave in mid-request, or pipeline, do no harm", async (t) => {
  const gateway = await startGateway(t);
  for (let i = 0; i < 30; i++) {
    const client = await RawClient.connect(gateway);
    const body = JSON.stringify({ name: `user ${i}`, role: "viewer", password: "long enough" });
    const requests = [
      client.head("POST", "/api/v1/users", `Content-Length: ${body.length}`) + body,
      client.head("POST", "/api/v1/users", "Content-Length: 500") + body,
      client.head("GET", "/api/v1/events"),
    ];
    client.socket.write(requests[i % 3], () => client.socket.resetAndDestroy());
  }
  const client = await RawClient.connect(gateway);
  client.send(client.head("GET", "/api/v1/users").repeat(3));
  await waitFor("three responses", () => client.received.match(/HTTP\/1.1 200/g)?.length === 3);
  assert.ok((await gateway.api.list("/users")).every(({ name }) => Number(name.slice(5)) % 3 === 0));
});

test("waiting requests cannot take up all connections, and end when their clients leave", async (t) => {
  const gateway = await startGateway(t, noIdleTimeout);
  const { api } = gateway;
  await api.put("/products/tea", { name: "Tea", price: "1.00" });
  await api.post("/tags", [{ id: "00000000000000a1", panel: "bwr-2in9", key: "5a".repeat(16) }]);
  const { update } = await api.patch("/tags", [{ id: "00000000000000a1", sku: "tea" }]);

  const clients: RawClient[] = [];
  // 10 event streams and 520 waiting requests, which is 20 past the limit of 500.
  for (let i = 0; i < 530; i++) {
    clients.push(await RawClient.connect(gateway));
    clients[i].send(
      clients[i].head("GET", i < 10 ? "/api/v1/events" : `/api/v1/updates/${update}?wait=600&limit=0`),
    );
  }
  const answered = () => clients.filter((client) => client.received.includes('"done":false')).length;
  await waitFor("those past the limit to be answered", () => answered() === 20);

  for (const client of clients) client.socket.destroy();
  await waitFor("the gateway to let go", async () =>
    /^inkrail_http_connections 1$/m.test(await api.get("//metrics")),
  );

  const longPoll = api.get(`/updates/${update}?wait=600`);
  await waitFor("it to arrive", async () =>
    /^inkrail_http_requests_waiting 1$/m.test(await api.get("//metrics")),
  );
  await gateway.stop();
  assert.equal((await longPoll).done, false);
});

test("a download comes whole, also beside one whose client stalls or leaves", async (t) => {
  const gateway = await startGateway(t, noIdleTimeout);
  // About 1 MB, so that the export is sent in many chunks.
  const rows = Array.from({ length: 6000 }, (_, i) => `${i},${"Tea ".repeat(40)}${i},1.99`);
  await gateway.api.post("/imports", `sku,name,price\n${rows.join("\n")}`);
  const [stalled, leaving] = [await RawClient.connect(gateway), await RawClient.connect(gateway)];
  stalled.socket.pause();
  leaving.socket.once("data", () => leaving.socket.resetAndDestroy());
  for (const client of [stalled, leaving]) client.send(client.head("GET", "/api/v1/exports/products.csv"));

  const file: string = await gateway.api.get("/exports/products.csv");
  assert.equal(file.trimEnd().split("\n").length, 1 + rows.length);
  stalled.socket.resume();
  await waitFor("the stalled download's end", () => stalled.received.endsWith("\r\n0\r\n\r\n"));
});
