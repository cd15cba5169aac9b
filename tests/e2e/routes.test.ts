// /openapi.json takes its operations and their roles from the route table, so no route can escape these tests.
import assert from "node:assert/strict";
import { after, before, test } from "node:test";
import { gunzipSync } from "node:zlib";
import { type Api, Gateway, type Role } from "./support/gateway.js";
import type { Description, Operation } from "./support/openapi.js";

const roles = ["none", "viewer", "pricer", "admin"];
let gateway: Gateway;
let description: Description;

before(async () => {
  gateway = await Gateway.start();
  description = gateway.description ?? assert.fail();
});
after(() => gateway.stop());

const nameOf = ({ method, path }: Operation) => `${method} ${path}`;
const roleOf = ({ definition }: Operation): string => definition["x-role"];
const withRole = (role: string) => description.operations.filter((operation) => roleOf(operation) === role);

async function call(api: Api, operation: Operation, parameter = "999999", body?: unknown) {
  const path = `/${operation.path.replaceAll(/\{\w+\}/g, parameter)}`;
  if (path.endsWith("/events")) {
    const response = await api.open("GET", path);
    response.destroy();
    if (response.statusCode === 200) return { status: 200, body: {} };
  }
  return api.request(operation.method, path, body);
}

test("every route is described, and everything described is a route", () => {
  for (const operation of description.operations) {
    const { summary, responses, requestBody } = operation.definition;
    const name = nameOf(operation);
    assert.ok(roleOf(operation), `${name} is described, but is no route`);
    assert.ok(
      summary && Object.keys(responses).some((status) => status.startsWith("2")),
      `${name} is not described`,
    );
    assert.equal(
      !requestBody,
      !operation.definition["x-body-limit"],
      `${name} and its description disagree on a body`,
    );
  }
  for (const [, reference] of JSON.stringify(description.document).matchAll(/"\$ref":"([^"]+)"/g)) {
    assert.ok(description.resolve(reference), `${reference} leads nowhere`);
  }
});

test("the check of responses catches a wrong field, status or route", () => {
  const check = (path: string, status: number, body: unknown) => () =>
    description.check("GET", `/api/v1${path}`, status, "application/json", body);
  const user = { name: "ana", role: "admin", created_at: "2026-03-01T08:00:00Z" };
  check("/users/ana", 200, user)();
  assert.throws(check("/users/ana", 200, { ...user, role: "owner" }), /allowedValues/);
  assert.throws(
    check("/users", 200, { items: [{ ...user, hash: "00" }], total: 1, next: null }),
    /additional/,
  );
  assert.throws(check("/users/ana", 201, user), /no such response/);
  assert.throws(check("/nothing", 200, {}), /no such response/);
});

test("only signing in, the first set-up and three plain pages are open", () => {
  assert.deepEqual(withRole("none").map(nameOf).sort(), [
    "DELETE /api/v1/session",
    "GET /",
    "GET /api/v1/session",
    "GET /healthz",
    "GET /openapi.json",
    "POST /api/v1/session",
    "POST /api/v1/setup",
  ]);
});

test("a viewer can change nothing but their own password, and only an administrator reaches secrets", () => {
  const writes = withRole("viewer").filter(({ method }) => method !== "GET");
  const harmless = ["PATCH /api/v1/users/{name}", "POST /api/v1/preview"];
  assert.deepEqual(
    writes.map(nameOf).filter((name) => !harmless.includes(name)),
    [],
  );
  const guarded =
    /^\w+ \/api\/v1\/(tokens|webhooks|backups)|^(?!GET)\w+ \/api\/v1\/(settings|access-points|firmware)/;
  for (const operation of description.operations.filter((each) => guarded.test(nameOf(each)))) {
    assert.equal(roleOf(operation), "admin", nameOf(operation));
  }
});

test("without credentials every other route answers 401 before anything else", async () => {
  const badCredentials = [
    {},
    { Authorization: "Bearer wrong" },
    { Authorization: gateway.token },
    { Cookie: "inkrail_session=x" },
  ];
  for (const anonymous of badCredentials.map((headers) => gateway.client(headers))) {
    for (const operation of description.operations.filter((each) => roleOf(each) !== "none")) {
      assert.equal((await call(anonymous, operation, "%zz", "{broken")).status, 401, nameOf(operation));
    }
    const unknown = await anonymous.refuses(401, /./, "GET", "/no-such-route");
    assert.equal(unknown.headers["www-authenticate"], "Bearer");
  }
});

for (const role of ["viewer", "pricer", "admin"] as Role[]) {
  test(`the role ${role} gets into its own routes and no others`, async () => {
    const api = await gateway.as(role);
    for (const operation of description.operations) {
      const { status, body } = await call(api, operation);
      const isAllowed = roles.indexOf(role) >= roles.indexOf(roleOf(operation));
      assert.equal(status === 403, !isAllowed, `${nameOf(operation)}: ${status} ${body.detail}`);
      assert.ok(status !== 401 && status < 500, `${nameOf(operation)}: ${status} ${body.detail}`);
    }
  });
}

test("no route fails on odd parameters or bodies of the wrong shape", async () => {
  const parameters = [
    "1",
    "-1",
    "9".repeat(30),
    "..%2F..%2Fadmin.token",
    "%00",
    "%ff",
    "'%20OR%201--",
    "ž".repeat(400),
  ];
  const bodies = [{}, [], [null], [{}], [[]], { id: {}, name: [], sku: 1, role: null }, "null", "\u0000"];
  for (const operation of description.operations) {
    for (const parameter of operation.path.includes("{") ? parameters : [""]) {
      for (const body of operation.definition.requestBody ? bodies : [undefined]) {
        const reply = await call(gateway.api, operation, parameter.replaceAll("ž", "%C5%BE"), body);
        assert.ok(reply.status < 500, `${nameOf(operation)} with ${parameter}: ${reply.body.detail}`);
      }
    }
  }
});

test("a wrong path, method or query is explained", async () => {
  const { api } = gateway;
  await api.refuses(404, /no such route/, "GET", "/settings/");
  await api.refuses(404, /no such route/, "GET", "//api/v2/settings");
  assert.equal(
    (await api.refuses(405, /takes GET, PATCH, not PUT/, "PUT", "/settings")).headers.allow,
    "GET, PATCH",
  );
  await api.refuses(400, /^name: is not percent-encoded UTF-8/, "GET", "/users/%C5");
  await api.refuses(400, /^limit: is in the query twice/, "GET", "/users?limit=1&limit=2");
  await api.refuses(415, /^Content-Encoding/, "PATCH", "/settings", "{}", { "Content-Encoding": "gzip" });
});

test("HEAD works wherever GET does, streams included", async () => {
  for (const path of ["/settings", "/events", "/exports/products.csv", "//"]) {
    const head = await gateway.api.request("HEAD", path);
    assert.deepEqual([head.status, head.bytes.length], [200, 0]);
  }
});

test("the dashboard is served at every other address, compressed, cached and under a strict policy", async () => {
  const browser = gateway.client();
  const page = await browser.request("GET", "//");
  assert.match(page.body, /^<!doctype html>/i);
  assert.match(
    String(page.headers["content-security-policy"]),
    /^default-src 'none'; script-src 'self'; style-src 'self';/,
  );
  assert.equal(await browser.get("//products/A.1%2Fb?tab=history"), page.body);

  const plain = await browser.request("GET", "//app.js");
  const gzipped = await browser.request("GET", "//app.js?v=2", undefined, { "Accept-Encoding": "br, gzip" });
  assert.match(plain.headers["content-type"] ?? "", /^text\/javascript/);
  assert.deepEqual(gunzipSync(gzipped.bytes), plain.bytes);
  const again = await browser.request("GET", "//app.js", undefined, {
    "If-None-Match": plain.headers.etag ?? "",
  });
  assert.deepEqual([again.status, again.bytes.length], [304, 0]);
  assert.equal(await browser.get("//"), page.body);
});
