import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { pbkdf2Sync } from "node:crypto";
import { readFileSync, readdirSync, rmSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { type Gateway, type Reply, inkrail, startGateway, waitFor } from "./support/gateway.js";

const password = "correct horse";
const DAY = 86_400_000;

function cookieOf(reply: Reply): string {
  return reply.headers["set-cookie"]?.[0].split(";")[0] ?? assert.fail(`no cookie: ${reply.bytes}`);
}

async function signIn(gateway: Gateway, credentials: object) {
  const reply = await gateway.client().request("POST", "/session", credentials);
  return gateway.client({ Cookie: cookieOf(reply), "X-Requested-With": "test" });
}

test("only the admin token makes the first administrator, and only once", async (t) => {
  const gateway = await startGateway(t);
  const anonymous = gateway.client();
  const { token } = await gateway.api.post("/tokens", { name: "till", role: "pricer" });
  assert.deepEqual(await anonymous.get("/session"), { user: null, setup_needed: true });
  assert.match(gateway.program.stdout, /\/setup, with the token in .*admin\.token/);

  const first = { name: "ana", password };
  await anonymous.refuses(401, /^token: give the admin token/, "POST", "/setup", first);
  await anonymous.refuses(401, /^token: is unknown/, "POST", "/setup", { ...first, token: "guess" });
  await anonymous.refuses(401, /^token: give the admin token/, "POST", "/setup", { ...first, token });
  await gateway.api.refuses(422, /^password: must have at least 8/, "POST", "/setup", {
    ...first,
    password: "žžžžžžž",
  });

  const attempts = ["ana", "ben"].map((name) =>
    anonymous.request("POST", "/setup", { name, password, token: gateway.token }),
  );
  const [made, late] = (await Promise.all(attempts)).sort((a, b) => a.status - b.status);
  assert.deepEqual([made.status, late.status], [201, 409]);
  assert.match(made.headers["set-cookie"]?.[0] ?? "", /; HttpOnly; SameSite=Strict$/);
  const session = await gateway.client({ Cookie: cookieOf(made) }).get("/session");
  assert.deepEqual(session, { user: { name: made.body.user.name, role: "admin" }, setup_needed: false });
});

test("a session follows its user's role and ends with the user, the password, sign-out or time", async (t) => {
  const gateway = await startGateway(t);
  const { api } = gateway;
  const name = "Željka / night shift";
  const path = `/users/${encodeURIComponent(name)}`;
  await api.post("/users", { name, role: "viewer", password });
  const phone = await signIn(gateway, { name, password });
  const laptop = await signIn(gateway, { name, password });

  await phone.refuses(403, /needs the role admin, and yours is viewer/, "GET", "/users");
  await phone.refuses(403, /only an administrator/, "PATCH", path, { role: "admin" });
  await phone.refuses(403, /only an administrator/, "PATCH", "/users/other", { password });
  await api.patch(path, { role: "pricer" });
  await gateway.restart();
  assert.equal((await phone.get("/session")).user.role, "pricer");

  const renewed = { password: "another password", current_password: password };
  await phone.refuses(422, /^current_password: is required/, "PATCH", path, { password });
  await phone.refuses(422, /^current_password: is wrong/, "PATCH", path, {
    ...renewed,
    current_password: "no",
  });
  const laptopEvents = await laptop.events();
  await phone.patch(path, renewed);
  await laptop.refuses(401, /session has ended/, "GET", "/settings");
  await waitFor("the other session's events to end", () => laptopEvents.ended);
  await phone.delete("/session");
  await phone.refuses(401, /session has ended/, "GET", "/settings");

  const old = await signIn(gateway, { name, password: renewed.password });
  gateway.moveClock(13 * DAY);
  await old.get("/settings");
  const recent = await signIn(gateway, { name, password: renewed.password });
  gateway.moveClock(2 * DAY);
  await old.refuses(401, /session has ended/, "GET", "/settings");
  await recent.get("/settings");
  await api.delete(path);
  await recent.refuses(401, /session has ended/, "GET", "/settings");
});

test("users' names are checked, listed in pages, and the last administrator stays", async (t) => {
  const { api } = await startGateway(t);
  for (const name of ["cy", "Ana", "bo"])
    await api.post("/users", { name, role: name === "Ana" ? "admin" : "viewer", password });
  await api.refuses(409, /already a user/, "POST", "/users", { name: "ana", role: "viewer", password });
  await api.refuses(422, /^role: must be one of viewer, pricer, admin$/, "POST", "/users", {
    name: "di",
    role: "none",
    password,
  });
  for (const name of ["token:till", " di", "d\ni", "..", "d".repeat(65)]) {
    await api.refuses(422, /^name: /, "POST", "/users", { name, role: "viewer", password });
  }
  const names = async (query: string) => (await api.list(`/users?${query}`)).map((user) => user.name);
  assert.deepEqual(await names("limit=1"), ["Ana", "bo", "cy"]);
  assert.deepEqual(await names("q=AN"), ["Ana"]);
  await api.refuses(422, /^limit: /, "GET", "/users?limit=1001");
  await api.refuses(422, /^after: /, "GET", "/users?after=bo");

  await api.refuses(409, /last administrator/, "DELETE", "/users/ana");
  await api.refuses(409, /last administrator/, "PATCH", "/users/ana", { role: "pricer" });
  await api.patch("/users/bo", { role: "admin" });
  await api.delete("/users/ana");
  await api.refuses(404, /no user called "ana"/, "GET", "/users/ana");
});

test("wrong passwords are limited, without telling which names exist", async (t) => {
  const gateway = await startGateway(t);
  const anonymous = gateway.client();
  for (const name of ["ana", "ben"]) await gateway.api.post("/users", { name, role: "viewer", password });
  for (let i = 0; i < 8; i++) await signIn(gateway, { name: "ana", password });

  for (const name of ["ana", "nobody"]) {
    const guesses = Array.from({ length: 7 }, (_, i) =>
      anonymous.request("POST", "/session", {
        name: i % 2 ? name : name.toUpperCase(),
        password: `guess ${i}`,
      }),
    );
    const replies = (await Promise.all(guesses)).sort((a, b) => a.status - b.status);
    assert.deepEqual(
      replies.map((reply) => reply.status),
      [401, 401, 401, 401, 401, 429, 429],
    );
    assert.equal(replies[0].body.detail, "the name or the password is wrong");
  }
  const refusal = await anonymous.refuses(429, /try again in/, "POST", "/session", { name: "ana", password });
  assert.ok(Number(refusal.headers["retry-after"]) > 0);
  await signIn(gateway, { name: "ben", password });
  gateway.moveClock(60_000);
  await signIn(gateway, { name: "ana", password });

  let tried = 0;
  while ((await anonymous.request("POST", "/session", { name: `user ${tried}`, password })).status === 401) {
    assert.ok(++tried < 100, "trying many names is never limited");
  }
});

test("a write that another site could have caused is refused", async (t) => {
  const gateway = await startGateway(t);
  const credentials = { token: gateway.token };
  const foreign = { Origin: "http://127.0.0.1:1" };
  await gateway.client(foreign).refuses(403, /^X-Requested-With/, "POST", "/session", credentials);

  const browser = gateway.client({
    Cookie: cookieOf(await gateway.client().request("POST", "/session", credentials)),
  });
  await browser.refuses(403, /^X-Requested-With/, "PATCH", "/settings", { store_name: "Theirs" });
  await browser.refuses(403, /^X-Requested-With/, "POST", "/backups");
  assert.equal((await browser.get("/settings")).store_name, "");
  const preflight = await browser.request("OPTIONS", "/settings", undefined, foreign);
  assert.deepEqual(
    Object.keys(preflight.headers).filter((name) => name.startsWith("access-control")),
    [],
  );
  await browser.patch("/settings", { store_name: "Ours" }, { "X-Requested-With": "test" });
});

test("a token is shown once, and revoking it ends its sessions and streams", async (t) => {
  const gateway = await startGateway(t);
  const { api } = gateway;
  const { token, id } = await api.post("/tokens", { name: "till", role: "pricer" });
  await api.refuses(409, /already a token/, "POST", "/tokens", { name: "Till", role: "viewer" });
  const till = gateway.client({ Authorization: `bearer ${token}` });
  const browser = await signIn(gateway, { token });
  assert.deepEqual((await browser.get("/session")).user, { name: "token:till", role: "pricer" });
  const events = await till.events();
  const [listed] = await waitFor("its use to be recorded", async () => {
    const tokens = await api.list("/tokens");
    return tokens[0].last_used_at && tokens;
  });
  assert.equal(listed.token, undefined);

  await api.delete(`/tokens/${id}`);
  await till.refuses(401, /unknown or was revoked/, "GET", "/settings");
  await browser.refuses(401, /session has ended/, "GET", "/settings");
  await waitFor("its events to end", () => events.ended);
  await api.refuses(404, /^id: /, "DELETE", "/tokens/0");
});

test("deleting admin.token replaces the token at the next start", async (t) => {
  const gateway = await startGateway(t);
  const before = gateway.api;
  const browser = await signIn(gateway, { token: gateway.token });
  rmSync(gateway.tokenFile);
  await gateway.restart();
  await gateway.api.get("/settings");
  await before.refuses(401, /revoked/, "GET", "/settings");
  await browser.refuses(401, /session has ended/, "GET", "/settings");
});

test("no secret is stored or logged in the clear", async (t) => {
  const gateway = await startGateway(t, {
    args: ["--log-level", "debug"],
    env: { INKRAIL_PASSWORD_ROUNDS: "" },
  });
  const { token } = await gateway.api.post("/tokens", { name: "till", role: "pricer" });
  await gateway.api.post("/users", { name: "ana", role: "admin", password });
  const cookie = cookieOf(await gateway.client().request("POST", "/session", { token })).split("=")[1];
  await gateway.client().request("GET", `/settings?token=${token}`);
  await gateway.stop();

  const files = readdirSync(gateway.data).filter((name) => name.startsWith("inkrail.db"));
  const kept = [
    gateway.log,
    gateway.program.stdout,
    ...files.map((name) => readFileSync(join(gateway.data, name))),
  ];
  for (const secret of [token, password, cookie, gateway.token])
    assert.ok(!kept.some((text) => text.includes(secret)));
  const query = [join(gateway.data, "inkrail.db"), "SELECT hex(salt), hex(hash) FROM users"];
  const [salt, hash] = execFileSync("sqlite3", query, { encoding: "utf8" }).trim().split("|");
  assert.deepEqual(
    Buffer.from(hash, "hex"),
    pbkdf2Sync(password, Buffer.from(salt, "hex"), 600_000, 32, "sha256"),
  );
});

test("`inkrail user` and `inkrail token` work with the gateway running or stopped", async (t) => {
  const gateway = await startGateway(t);
  const env = { INKRAIL_DATA: gateway.data, INKRAIL_PASSWORD_ROUNDS: "1000" };
  const run = async (line: string, input?: string, code = 0) => {
    const result = await inkrail(line.split(" "), { env, input });
    assert.equal(result.code, code, result.stderr);
    return code ? result.stderr : result.stdout;
  };

  await run("user add ana --role viewer", `${password}\r\n`);
  const browser = await signIn(gateway, { name: "ana", password });
  await run("user role ana --role pricer");
  assert.equal((await browser.get("/session")).user.role, "pricer");
  assert.match(await run("user list"), /^NAME {2}ROLE {4}CREATED AT\nana {3}pricer {2}\d{4}-/);
  assert.match(await run("user add ben --role viewer", "short", 1), /at least 8 characters/);
  assert.match(await run("user add ben", password, 2), /--role: must be viewer, pricer or admin/);

  await gateway.stop();
  await run("user password ana", "a new password");
  const token = (await run("token add till --role pricer")).trim();
  await gateway.start();
  await browser.refuses(401, /session has ended/, "GET", "/settings");
  await signIn(gateway, { name: "ana", password: "a new password" });
  const till = gateway.client({ Authorization: `Bearer ${token}` });
  await till.get("/settings");
  assert.match(await run("token list"), /\ntill +pricer/);

  await run("token revoke till");
  await till.refuses(401, /revoked/, "GET", "/settings");
  assert.match(await run("token revoke till", "", 1), /no token called "till"/);
  await run("user delete ana");
  assert.deepEqual(await gateway.api.list("/users"), []);
});
