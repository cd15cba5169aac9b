import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { readFileSync, statSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { Program, binary, inkrail, startGateway, temporaryFolder, waitFor } from "./support/gateway.js";
import { RawClient } from "./support/raw-client.js";

const anyPorts = { INKRAIL_LISTEN: "127.0.0.1:0", INKRAIL_LINK_LISTEN: "127.0.0.1:0" };

async function refusalToServe(data: string, env = {}): Promise<string> {
  const { code, stderr } = await inkrail(["serve", "--data", data], { env: { ...anyPorts, ...env } });
  assert.equal(code, 1, stderr);
  return stderr;
}

test("the first start makes a private data folder, and later ones keep its token", async (t) => {
  const gateway = await startGateway(t, { data: join(temporaryFolder(), "new", "store") });
  const modeOf = (name: string) => statSync(join(gateway.data, name)).mode & 0o777;
  assert.deepEqual(
    [".", "admin.token", "inkrail.db", "inkrail.db-wal"].map(modeOf),
    [0o700, 0o600, 0o600, 0o600],
  );
  const { token } = gateway;
  await gateway.kill();
  await gateway.start();
  assert.equal(gateway.token, token);
  assert.deepEqual(await gateway.client().get("//healthz"), { status: "ok" });
});

test("on a terminal, the start-up message is a link that makes the first administrator", async () => {
  const data = temporaryFolder();
  const command = 'echo "pid $$"; exec "$PROGRAM" serve';
  const env = { ...anyPorts, PROGRAM: binary("inkrail"), INKRAIL_DATA: data, SHELL: "/bin/sh" };
  const terminal = new Program("script", ["--quiet", "--return", "--command", command, "/dev/null"], { env });
  const [, token] = await waitFor("the link", () => terminal.stdout.match(/http:\S+\/setup#token=(\S+)\s/));
  process.kill(Number(terminal.stdout.match(/pid (\d+)/)?.[1]), "SIGINT");
  await terminal.ended;
  assert.deepEqual([terminal.outcome, `${token}\n`], [0, readFileSync(join(data, "admin.token"), "utf8")]);
});

test("history older than the setting is deleted, and the current price stays", async (t) => {
  const gateway = await startGateway(t);
  const { api } = gateway;
  await api.patch("/settings", { history_days: 40, backups_kept: 0 });
  const history = async () => (await api.list("/products/tea/history")).map(({ price }) => price);
  const { update } = await api.put("/products/tea", { name: "Tea", price: "1.00" });
  for (const price of ["2.00", "3.00"]) {
    gateway.passTime(15 * 86_400_000);
    await api.post("/prices", [{ sku: "tea", price }]);
  }
  assert.deepEqual(await history(), ["3.00", "2.00", "1.00"]);
  gateway.passTime(30 * 86_400_000);
  await waitFor(
    "the first update to go",
    async () => (await api.request("GET", `/updates/${update}`)).status === 404,
  );
  await waitFor("the first price to go", async () => `${await history()}` === "3.00,2.00");
});

test("a gateway refuses a folder or a port that is in use, and leaves the first one alone", async (t) => {
  const gateway = await startGateway(t);
  assert.match(await refusalToServe(gateway.data), /a gateway is already running on the data folder/);
  const samePort = { INKRAIL_LISTEN: `127.0.0.1:${gateway.port}` };
  assert.match(await refusalToServe(temporaryFolder(), samePort), /cannot listen on 127.0.0.1:\d+: .*in use/);
  assert.equal(readFileSync(join(gateway.data, "gateway.lock"), "utf8"), gateway.url);
  await gateway.api.patch("/settings", { store_name: "Still here" });
});

test("a newer schema, or another program's file, is refused and left unchanged", async (t) => {
  const gateway = await startGateway(t);
  await gateway.stop();
  const database = join(gateway.data, "inkrail.db");
  const cases: [() => void, RegExp][] = [
    [
      () => execFileSync("sqlite3", [database, "PRAGMA user_version = 9999"]),
      /a newer Inkrail wrote this database/,
    ],
    [() => execFileSync("sqlite3", [database, "PRAGMA application_id = 7"]), /not an Inkrail database/],
    [() => writeFileSync(database, "a shopping list\n".repeat(100)), /inkrail.db: .*not a database/],
  ];
  for (const [spoil, cause] of cases) {
    spoil();
    const before = readFileSync(database);
    assert.match(await refusalToServe(gateway.data), cause);
    assert.ok(readFileSync(database).equals(before));
  }
});

test("SIGTERM answers the writes under way, ends streams, and does not wait for stalled clients", async (t) => {
  const gateway = await startGateway(t, { args: ["--idle-timeout", "3600"] });
  const events = await gateway.api.events();
  const stalled = await RawClient.connect(gateway);
  stalled.send(stalled.head("PATCH", "/api/v1/settings", "Content-Length: 100"), "{");

  const writes = Array.from({ length: 40 }, (_, i) =>
    gateway.api.request("POST", "/tokens", { name: `till ${i}`, role: "viewer" }).catch(() => undefined),
  );
  await Promise.race(writes);
  await gateway.stop();
  const acknowledged = (await Promise.all(writes)).filter((reply) => reply?.status === 201);
  assert.equal(events.seen.at(-1)?.type, "gateway.stopping");
  assert.match(gateway.log, /msg=stopped\n$/);

  await gateway.start();
  const kept = (await gateway.api.list("/tokens")).map((token) => token.name);
  assert.deepEqual(kept.sort(), acknowledged.map((reply) => reply?.body.name).sort());
});

test("each log line is a list of fields, whatever users type", async (t) => {
  const gateway = await startGateway(t, { args: ["--log-level=debug"] });
  const { token } = await gateway.api.post("/tokens", { name: 'x" level=error y=\\', role: "viewer" });
  await gateway.client({ Authorization: `Bearer ${token}` }).get("/settings");
  await gateway.stop();
  const value = /[^ "=]+|"([^"\\]|\\.)*"/.source;
  for (const line of gateway.log.trimEnd().split("\n")) {
    assert.match(line, new RegExp(`^time=\\S+Z level=(debug|info) msg=(${value})( \\w+=(${value}))*$`));
  }
  assert.ok(gateway.log.includes('caller="token:x\\" level=error y=\\\\"'));
});

test("events tell a viewer of a change after it is stored, and of none that failed", async (t) => {
  const gateway = await startGateway(t);
  const viewer = await gateway.as("viewer");
  const events = await viewer.events();
  await gateway.api.refuses(409, /already/, "POST", "/tokens", { name: "viewer-1", role: "viewer" });
  await gateway.api.patch("/settings", { store_name: "Corner shop" });
  await waitFor("the event", () => events.seen.some(({ type }) => type === "settings.changed"));
  assert.deepEqual(
    events.seen.filter(({ type }) => /^(settings|tokens)/.test(type)),
    [{ type: "settings.changed", data: { type: "settings.changed" } }],
  );
});

test("/metrics is in Prometheus's format, and counts", async (t) => {
  const { api } = await startGateway(t);
  const read = async () => {
    const text: string = await api.get("//metrics");
    const samples = new Map<string, number>();
    for (const line of text.trimEnd().split("\n")) {
      if (/^# (HELP inkrail_\w+ .+|TYPE inkrail_\w+ (gauge|counter|histogram))$/.test(line)) continue;
      const [, name, number] = line.match(/^inkrail_(\w+(?:\{\w+="[^"]*"\})?) (\S+)$/) ?? assert.fail(line);
      assert.ok(!samples.has(name) && Number.isFinite(Number(number)), line);
      samples.set(name, Number(number));
    }
    return (name: string) => samples.get(name) ?? assert.fail(`no ${name}`);
  };
  const before = await read();
  await api.request("GET", "/no-such-route");
  await api.patch("/settings", { store_name: "Counted" });
  const after = await read();
  assert.equal(after('http_responses_total{status="4xx"}') - before('http_responses_total{status="4xx"}'), 1);
  assert.ok(after("database_commits_total") > before("database_commits_total"));
});

test("every command has --help, and wrong usage exits with 2", async () => {
  const overview = await inkrail(["--help"]);
  const commands = [...overview.stdout.matchAll(/^ {2}(\w+) +\w/gm)].map((match) => match[1]);
  assert.ok(["serve", "user", "token", "backup"].every((command) => commands.includes(command)));
  for (const command of commands) {
    const help = await inkrail([command, "--help"]);
    assert.deepEqual([help.code, help.stdout.startsWith(`Usage: inkrail ${command}`)], [0, true]);
  }

  const serve = ["serve", "--data", temporaryFolder()];
  const mistakes: [string[], RegExp][] = [
    [[], /Usage: inkrail COMMAND/],
    [["frobnicate"], /unknown command "frobnicate"/],
    [["serve"], /--data DIR is required/],
    [["token", "--data", "x"], /expected ACTION/],
    [[...serve, "now"], /unexpected argument "now"/],
    [[...serve, "--listen", "8080"], /--listen: "8080" is not HOST:PORT/],
    [[...serve, "--tls-key", "key.pem"], /--tls-cert and --tls-key go together/],
    [[...serve, "--password-rounds", "1"], /--password-rounds: must be a whole number from 1000/],
  ];
  for (const [args, cause] of mistakes) {
    const { code, stderr } = await inkrail(args, { env: anyPorts });
    assert.equal(code, 2, stderr);
    assert.match(stderr, cause);
  }
});
