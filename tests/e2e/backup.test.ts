import assert from "node:assert/strict";
import { chownSync, readFileSync, readdirSync, statSync, writeFileSync } from "node:fs";
import { basename, join } from "node:path";
import { test } from "node:test";
import { type Gateway, inkrail, startGateway, temporaryFolder, waitFor } from "./support/gateway.js";

const DAY = 86_400_000;

const namesOf = async (gateway: Gateway, path: string) =>
  (await gateway.api.list(path)).map(({ name }) => name);

test("a backup taken during writes holds all that came before it, and restores over a killed gateway", async (t) => {
  const gateway = await startGateway(t);
  const file = join(temporaryFolder(), "copy.db");
  const written: string[] = [];
  const write = async () =>
    written.push((await gateway.api.post("/tokens", { name: `t${written.length}`, role: "viewer" })).name);
  while (written.length < 20) await write();

  let backup: Awaited<ReturnType<typeof inkrail>> | undefined;
  inkrail(["backup", file, "--data", gateway.data]).then((result) => {
    backup = result;
  });
  while (!backup) await write();
  assert.equal(backup.code, 0, backup.stderr);
  assert.equal(statSync(file).mode & 0o777, 0o600);
  await write();

  const restore = () => inkrail(["restore", file, "--data", gateway.data]);
  assert.match((await restore()).stderr, /a gateway is already running/);
  await gateway.kill();
  assert.equal((await restore()).code, 0);
  assert.deepEqual(readdirSync(join(file, "..")), ["copy.db"]);
  await gateway.start();
  const restored = await namesOf(gateway, "/tokens");
  assert.ok(restored.length >= 20 && restored.length < written.length);
  assert.deepEqual(restored, written.slice(0, restored.length));

  // The database that was replaced is whole too, with the writes that were only in its WAL file.
  await gateway.stop();
  const undo = await inkrail([
    "restore",
    join(gateway.data, "inkrail.db.before-restore"),
    "--data",
    gateway.data,
  ]);
  assert.equal(undo.code, 0, undo.stderr);
  await gateway.start();
  assert.deepEqual(await namesOf(gateway, "/tokens"), written);
});

test("a downloaded backup sets up a new computer; a damaged one changes nothing", async (t) => {
  const old = await startGateway(t);
  await old.api.patch("/settings", { store_name: "Corner shop" });
  const { name, size } = await old.api.post("/backups");
  const bytes: Buffer = await old.api.get(`/backups/${name}`);
  assert.equal(bytes.length, size);

  const data = join(temporaryFolder(), "new");
  const file = join(temporaryFolder(), name);
  const restore = (content: Buffer | string) => {
    writeFileSync(file, content);
    return inkrail(["restore", file, "--data", data]);
  };
  assert.equal((await restore(bytes)).code, 0);
  const good = readFileSync(join(data, "inkrail.db"));
  for (const damaged of [
    bytes.subarray(0, size / 2),
    Buffer.from(bytes).fill(0xa5, 8192, 12_288), // The third page of 4 KiB.
    "",
    "prices",
  ]) {
    assert.equal((await restore(damaged)).code, 1);
    assert.ok(readFileSync(join(data, "inkrail.db")).equals(good));
  }

  const gateway = await startGateway(t, { data });
  assert.equal((await gateway.api.get("/settings")).store_name, "Corner shop");
  const onItself = await inkrail(["backup", join(data, ".", "inkrail.db"), "--data", data]);
  assert.match(onItself.stderr, /is the database itself/);
  await gateway.api.refuses(404, /no backup called/, "GET", "/backups/..%2Finkrail.db");
});

test("a backup is made each day, and only the oldest daily ones are deleted", async (t) => {
  const gateway = await startGateway(t, { clock: "2026-03-01T08:00:00Z" });
  await gateway.api.patch("/settings", { backups_kept: 2 });
  const manual = basename((await inkrail(["backup", "--data", gateway.data])).stdout.trim());
  const days = async () =>
    (await namesOf(gateway, "/backups?limit=1&q=daily")).map((name) => name.slice(6, 14));
  for (const expected of [["20260302"], ["20260303", "20260302"], ["20260304", "20260303"]]) {
    gateway.passTime(DAY);
    await waitFor("the daily backup", async () => `${await days()}` === `${expected}`);
  }
  assert.deepEqual(await namesOf(gateway, "/backups?q=manual"), [manual]);
  await gateway.api.delete(`/backups/${manual}`);
  assert.equal(readdirSync(join(gateway.data, "backups")).length, 2);
});

test(
  "what root's commands leave in the data folder belongs to its owner",
  { skip: process.getuid?.() !== 0 },
  async (t) => {
    const gateway = await startGateway(t);
    const file = join(temporaryFolder(), "copy.db");
    await inkrail(["backup", file, "--data", gateway.data]);
    const data = temporaryFolder();
    chownSync(data, 4321, 4321);
    for (const command of [["restore", file], ["backup"], ["token", "list"]]) {
      assert.equal((await inkrail([...command, "--data", data])).code, 0);
    }
    const names = readdirSync(data, { recursive: true, encoding: "utf8" });
    assert.deepEqual(
      names.map((name) => statSync(join(data, name)).uid),
      [4321, 4321, 4321, 4321],
    );
  },
);
