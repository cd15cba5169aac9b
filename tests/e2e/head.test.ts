// A client reads whatever follows the headers of a HEAD answer as the start of its next answer.
import assert from "node:assert/strict";
import { test } from "node:test";
import { startGateway, waitFor } from "./support/gateway.js";
import { RawClient } from "./support/raw-client.js";
import { metric } from "./support/shop.js";

test("HEAD sends no byte after its headers on any route, and gives no false length", async (t) => {
  const gateway = await startGateway(t);
  await gateway.api.put("/products/1", { name: "Tea", price: "1.99" });
  const backup = await gateway.api.post("/backups");
  const targets = (gateway.description ?? assert.fail()).operations
    .filter(({ method }) => method === "GET")
    .map(({ path }) =>
      path.replace("/backups/{name}", `/backups/${backup.name}`).replaceAll(/\{\w+\}/g, "1"),
    );

  const types = new Set<string | undefined>();
  for (const target of targets) {
    const client = await RawClient.connect(gateway);
    client.send(client.head("HEAD", target));
    await waitFor("the headers", () => client.received.includes("\r\n\r\n"));
    const headers = client.received.slice(0, client.received.indexOf("\r\n\r\n") + 4);
    const type = headers.match(/^Content-Type: ([^;\r]+)/m)?.[1];
    types.add(type);
    if (type === "text/event-stream" || type === "text/csv") {
      assert.match(headers, /^Connection: close\r$/m);
      assert.doesNotMatch(headers, /^Content-Length/m);
      await waitFor("the connection to close", () => client.isClosed);
      assert.equal(client.received, headers, `after HEAD ${target}`);
      continue;
    }

    client.send(client.head("GET", "/healthz", "Connection: close"));
    await waitFor("the second answer", () => client.isClosed);
    assert.match(
      client.received.slice(headers.length),
      /^HTTP\/1\.1 200 OK\r\n.*\r\n\r\n\{"status":"ok"\}\n$/s,
      `after HEAD ${target}`,
    );
  }
  for (const type of ["text/event-stream", "text/csv", "application/vnd.sqlite3", "text/html"]) {
    assert.ok(types.has(type), `no HEAD was answered with ${type}`);
  }
  assert.equal(await metric(gateway, "event_streams"), 0);
});
