// The audit trail. The first test goes through the route table, so that a new route cannot be left out.
import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { readFileSync, rmSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { makeKey, sign } from "./support/firmware.js";
import { type Api, inkrail, startGateway, temporaryFolder, waitFor } from "./support/gateway.js";
import { stopAfter } from "./support/process.js";
import { Shop, smallPanel } from "./support/shop.js";
import { startReceiver } from "./support/webhook-receiver.js";

/** Writes that need no entry. A route for administrators alone can never be one. */
const EVERYDAY_WORK = [
  /^\w+ \/(products|prices|promotions|session|preview)\b/,
  /^POST \/imports$/,
  /^DELETE \/imports\/lists\//, // Has an entry all the same, which attention-imports.test.ts checks.
  /^\w+ \/tags\/\{id\}\/(locate|refresh|replace|picture)$/,
];

const PASSWORD = "first secret words";
const NEW_PASSWORD = "second secret words";
const KEY = "5a".repeat(16);
const NEW_KEY = "6b".repeat(16);
const DAY = 86_400_000;

const tagId = (number: number) => number.toString(16).padStart(16, "0");
const lineOf = ({ action, subjects, detail }: any) => `${action} ${subjects}${detail ? `: ${detail}` : ""}`;
/** Oldest first. */
const trailOf = async (api: Api, query = "") => (await api.list(`/audit${query}`)).reverse();

test("every administrative route leaves an entry and a line in the log, and neither holds a secret", async (t) => {
  const shop = await Shop.start({ tags: { [smallPanel]: 1 } });
  stopAfter(t, () => shop.close());
  const { api, gateway } = shop;
  const description = gateway.description ?? assert.fail();
  const signingKey = await makeKey(gateway);
  const pricer = await gateway.as("pricer");
  const [simulated] = await shop.sim.tags();
  await waitFor("the tag's report", async () => (await shop.tag(simulated)).firmware);
  await shop.sim.stop(); // So that the rollout cannot finish.

  const tried = new Set<string>();
  const recorded: any[] = [];
  /** `route` has the path's parameter in braces, as in "DELETE /users/{ana}". Gives the answer. */
  async function records(
    route: string,
    body: unknown,
    lines: string[] | ((answer: any) => string[]),
    { by = api, actor = "token:admin" } = {},
  ) {
    const [method, path] = route.split(" ");
    const before = (await trailOf(api)).length;
    const reply = await by.request(method, path.replaceAll(/[{}]/g, ""), body);
    assert.ok(reply.status < 300, `${route}: ${reply.bytes.subarray(0, 300)}`);
    const added = (await trailOf(api)).slice(before);
    assert.deepEqual(added.map(lineOf), Array.isArray(lines) ? lines : lines(reply.body), route);
    for (const entry of added) {
      assert.deepEqual([entry.actor, entry.client], [actor, "127.0.0.1"], route);
      tried.add(route.replaceAll(/\{.*?\}/g, "{}"));
    }
    recorded.push(...added);
    return reply.body;
  }
  const asPricer = { by: pricer, actor: "token:pricer-1" };

  const first = { name: "ada", password: PASSWORD, token: gateway.token };
  await records("POST /setup", first, ["user.added ada: role admin"], { by: gateway.client() });
  await records("POST /users", { name: "ana", role: "viewer", password: PASSWORD }, [
    "user.added ana: role viewer",
  ]);
  await records("PATCH /users/{ANA}", { role: "admin", password: NEW_PASSWORD }, [
    "user.role_changed ana: from viewer to admin",
    "user.password_changed ana",
  ]);
  await records("PATCH /users/{ana}", { role: "admin" }, []);
  await records("DELETE /users/{ana}", undefined, ["user.deleted ana: role admin"]);
  const token = await records("POST /tokens", { name: "till", role: "pricer" }, [
    "token.added till: role pricer",
  ]);
  await records(`DELETE /tokens/{${token.id}}`, undefined, ["token.revoked till: role pricer"]);
  await records("PATCH /settings", { history_days: 90, maintenance_days: 0 }, [
    "setting.changed history_days: from 400 to 90",
  ]);

  const [a, b, c] = [1, 2, 3].map(tagId);
  const tags = [a, b].map((id) => ({ id, key: KEY, panel: "bwr-2in9" }));
  await records("POST /tags", tags, [`tag.enrolled ${a},${b}: panel bwr-2in9`]);
  const file = `id,panel,key\n${c},bwr-2in9,${KEY}\n${a},bwr-2in9,${NEW_KEY}\n`;
  await records("POST /imports/tags?dry_run=1", file, []);
  await records("POST /imports/tags", file, [`tag.enrolled ${c}: panel bwr-2in9`, `tag.key_changed ${a}`]);
  const panelChanged = (id: string) => [`tag.panel_changed ${id}: from bwr-2in9 to ${smallPanel}`];
  await records(`PATCH /tags/{${a}}`, { panel: smallPanel }, panelChanged(a), asPricer);
  await records("PATCH /tags", [{ id: b, panel: smallPanel }], panelChanged(b), asPricer);
  await records(`PATCH /tags/{${a}}`, { panel: smallPanel, rotation: 180 }, [], asPricer);
  await records(`DELETE /tags/{${a}}`, undefined, [`tag.deleted ${a}`]);
  await records("POST /tags/actions", { action: "delete", ids: [b, c] }, [`tag.deleted ${b},${c}`]);

  await records("POST /access-points", { id: a, name: "Aisle", channel: 26, key: KEY + KEY }, [
    `access_point.registered ${a}: Aisle, channel 26`,
  ]);
  await records(`PATCH /access-points/{${a}}`, { name: "Door" }, [
    `access_point.changed ${a}: Door, channel 26`,
  ]);
  await records(`DELETE /access-points/{${a}}`, undefined, [`access_point.deleted ${a}: Door`]);

  await records("PUT /templates/{own}", await api.get("/templates/default"), [
    "template.saved own: version 1",
  ]);
  await records("DELETE /templates/{own}", undefined, ["template.deleted own"]);
  const picture = readFileSync("tests/fuzz/render_image/corner.png");
  await records("PUT /assets/{logo}", picture, ["asset.saved logo"]);
  await records("DELETE /assets/{logo}", undefined, ["asset.deleted logo"]);

  const image = await records("POST /firmware", await sign(signingKey, 2), [
    "firmware.uploaded simulated: version 2",
  ]);
  const rollout = (action: string) => [`rollout.${action} 1: simulated version 2`];
  await records("POST /firmware/rollouts", { image: image.id }, rollout("started"));
  await records("PATCH /firmware/rollouts/{1}", { state: "stopped" }, rollout("stopped"));
  await records(`DELETE /firmware/{${image.id}}`, undefined, ["firmware.deleted simulated: version 2"]);

  const { host } = new URL((await startReceiver(t)).url);
  const url = `http://till:in-the-url@${host}/in-the-url?key=in-the-url`;
  const webhook = await records("POST /webhooks", { url }, [`webhook.added ${host}: webhook 1`]);
  await records("POST /webhooks/{1}/test", undefined, [`webhook.tested ${host}: webhook 1`]);
  await records("DELETE /webhooks/{1}", undefined, [`webhook.deleted ${host}: webhook 1`]);

  const { name } = await records("POST /backups", undefined, (backup) => [`backup.made ${backup.name}`]);
  await records(`HEAD /backups/{${name}}`, undefined, []);
  await records(`GET /backups/{${name}}`, undefined, [`backup.downloaded ${name}`]);
  await records(`DELETE /backups/{${name}}`, undefined, [`backup.deleted ${name}`]);

  const untried = description.operations.flatMap(({ method, path, definition }) => {
    const route = `${method} ${path.replace("/api/v1", "")}`;
    const needsEntry =
      definition["x-role"] === "admin"
        ? method !== "GET" || !definition.responses[200].content["application/json"]
        : method !== "GET" && !EVERYDAY_WORK.some((pattern) => pattern.test(route));
    return needsEntry && !tried.has(route.replaceAll(/\{.*?\}/g, "{}")) ? [route] : [];
  });
  assert.deepEqual(
    untried,
    [],
    "call storage_audit() for these routes and try them above, or add them to EVERYDAY_WORK",
  );

  await waitFor("the log", () => gateway.log.includes(`entry=${recorded.at(-1).id}\n`));
  const log = gateway.log.replaceAll('"', "");
  const manual = readFileSync("docs/audit.md", "utf8");
  for (const { action, subjects, count, detail, actor, client, id } of recorded) {
    const line = `action=${action} subjects=${subjects} count=${count} detail=${detail ?? ""} caller=${actor}`;
    assert.ok(log.includes(`level=info msg=audit ${line} client=${client} entry=${id}\n`), line);
    assert.ok(manual.includes(`\`${action}\``), `docs/audit.md lacks ${action}`);
  }
  const written = log + JSON.stringify(await trailOf(api));
  for (const secret of [
    PASSWORD,
    NEW_PASSWORD,
    KEY,
    NEW_KEY,
    "in-the-url",
    gateway.token,
    token.token,
    webhook.secret,
  ]) {
    assert.ok(!written.includes(secret), secret);
  }
  await pricer.refuses(403, /needs the role admin/, "GET", "/audit");
});

test("an entry and its change are committed together, but a backup can leave a full disk", async (t) => {
  const gateway = await startGateway(t);
  const { api } = gateway;
  const good = { id: tagId(1), key: KEY, panel: "bwr-2in9" };
  await api.refuses(422, /no panel/, "POST", "/tags", [good, { ...good, id: tagId(2), panel: "none" }]);
  await api.refuses(404, /no asset/, "DELETE", "/assets/none");
  assert.deepEqual(await trailOf(api), []);
  assert.doesNotMatch(gateway.log, /msg=audit/);

  const { name } = await api.post("/backups");
  const sql = (text: string) =>
    execFileSync("sqlite3", ["-cmd", ".timeout 30000", join(gateway.data, "inkrail.db"), text]);
  sql("CREATE TRIGGER broken BEFORE INSERT ON audit_subjects BEGIN SELECT raise(FAIL, 'broken'); END");
  await api.refuses(500, /broken/, "POST", "/tokens", { name: "unrecorded", role: "admin" });
  assert.equal((await api.get("/tokens")).total, 0);
  sql("DROP TRIGGER broken");

  execFileSync("prlimit", [`--pid=${gateway.pid}`, "--fsize=4096:"]);
  assert.match(`${(await api.get(`/backups/${name}`)).subarray(0, 6)}`, /SQLite/);
  await api.delete(`/backups/${name}`);
  execFileSync("prlimit", [`--pid=${gateway.pid}`, "--fsize=unlimited:"]);
  for (const action of ["downloaded", "deleted"]) {
    const line = `"missing from the audit trail" action=backup.${action} subjects=${name} caller=token:admin`;
    await waitFor(line, () => gateway.log.includes(line));
  }
  assert.deepEqual((await trailOf(api)).map(lineOf), [`backup.made ${name}`]);
});

test("a bulk request is one entry in which any of its tags is found, until the history's time is up", async (t) => {
  const gateway = await startGateway(t);
  const { api } = gateway;
  const ids = Array.from({ length: 300 }, (_, index) => tagId(0xab00 + index));
  await api.post(
    "/tags",
    ids.map((id) => ({ id, key: KEY, panel: "bwr-2in9" })),
  );
  await api.post("/tokens", { name: "100%_till", role: "viewer" });
  await api.patch("/settings", { history_days: 35 });

  const [entry, ...others] = await trailOf(api, `?q=${ids[250].toUpperCase()}`);
  assert.deepEqual([entry.count, entry.subjects.length, entry.subjects[0], others], [300, 20, ids[250], []]);
  assert.deepEqual((await api.get(`/audit/${entry.id}`)).subjects, ids);
  for (const [q, total] of Object.entries({
    "token:admin": 3,
    "setting.": 1,
    "Setting%20changed": 1,
    viewer: 1,
    "%25_": 1,
    nobody: 0,
  })) {
    assert.equal((await api.get(`/audit?q=${q}`)).total, total, q);
  }
  assert.equal((await trailOf(api, "?limit=1")).length, 3);

  gateway.passTime(20 * DAY);
  await api.post("/tokens", { name: "later", role: "viewer" });
  gateway.passTime(20 * DAY);
  await waitFor("the pruning", async () => (await api.get("/audit")).total === 1);
  assert.deepEqual((await trailOf(api)).map(lineOf), ["token.added later: role viewer"]);
});

test("commands are recorded under the account that ran them", async (t) => {
  const gateway = await startGateway(t);
  const copy = join(temporaryFolder(), "copy.db");
  async function run(...args: string[]) {
    const result = await inkrail([...args, "--data", gateway.data], {
      input: `${PASSWORD}\n`,
      env: { SUDO_USER: "ben", INKRAIL_PASSWORD_ROUNDS: "1000" },
    });
    assert.deepEqual([result.code, result.stderr], [0, ""]);
  }
  await run("user", "add", "ana", "--role", "viewer");
  await run("user", "role", "ana", "--role", "pricer");
  await run("user", "password", "ana");
  await run("user", "list");
  await run("user", "delete", "ana");
  await run("token", "add", "till", "--role", "pricer");
  await run("token", "revoke", "TILL");
  await run("backup", copy);
  const byCommands = [
    "user.added ana: role viewer",
    "user.role_changed ana: from viewer to pricer",
    "user.password_changed ana",
    "user.deleted ana: role pricer",
    "token.added till: role pricer",
    "token.revoked till: role pricer",
  ];
  assert.deepEqual((await trailOf(gateway.api, "?q=cli:ben")).map(lineOf), [
    ...byCommands,
    `backup.made ${copy}`,
  ]);

  await gateway.stop();
  await run("restore", copy);
  rmSync(gateway.tokenFile);
  await gateway.start();
  await makeKey(gateway);
  const [restored, replaced, trusted] = (await trailOf(gateway.api)).slice(byCommands.length);
  assert.deepEqual([restored.actor, lineOf(restored)], ["cli:ben", `backup.restored ${copy}`]);
  assert.deepEqual([replaced.actor, lineOf(replaced)], ["system:gateway", "token.replaced admin.token"]);
  assert.match(`${trusted.actor} ${lineOf(trusted)}`, /^cli:\S+ firmware.key_trusted [0-9a-f]{16}$/);
});
