// inkrail-sim as its user meets it. What the store does with prices is tested with the gateway's delivery.
import assert from "node:assert/strict";
import { once } from "node:events";
import { existsSync, lstatSync, readFileSync, writeFileSync } from "node:fs";
import { request } from "node:http";
import { join } from "node:path";
import { after, before, test } from "node:test";
import { PNG } from "pngjs";
import { Gateway, Program, binary, temporaryFolder, waitFor } from "./support/gateway.js";
import { type Sim, startSim } from "./support/sim.js";

const small = "hink-e0154a139";
let gateway: Gateway;
let sim: Sim;

before(async () => {
  gateway = await Gateway.start();
  sim = await startSim({ gateway, tags: { [small]: 3, "bwr-2in13": 1 }, seed: 5 });
});

after(async () => {
  await sim.stop();
  await gateway.stop();
});

async function runToEnd(args: string[]): Promise<Program> {
  const program = new Program(binary("inkrail-sim"), ["--listen", "127.0.0.1:0", ...args]);
  await program.ended;
  program.assertNoSanitizerReport();
  return program;
}

const credentials = (tokenFile = gateway.tokenFile) => ["--gateway", gateway.url, "--token-file", tokenFile];

test("wrong usage exits with 2 and names the cause", async () => {
  const cases: [string[], RegExp][] = [
    [[], /--gateway is required/],
    [["--gateway", gateway.url], /--token-file is required/],
    [["--tags", "kindle=1"], /no panel "kindle"/],
    [["--tags", small], /PANEL=COUNT/],
    [["--tags", `${small}=-1`], /count of tags must be a whole number/],
    [["--tags", `${small}=30000`, "bwr-2in9=30000"], /at most 50000 tags/],
    [["--loss", "20"], /--loss must be a number from 0 to 1/],
    [["--listen", "8081"], /--listen must be HOST:PORT/],
    [["--access-points", "17"], /from 0 to 16/],
    [["--seed"], /--seed needs a value/],
    [["--colour"], /unknown option "--colour"/],
    [["--tag-elf", "tag.elf"], /either panel=PANEL or identity=HEX/],
  ];
  for (const [args, cause] of cases) {
    const { outcome, stderr } = await runToEnd(args);
    assert.equal(outcome, 2, args.join(" "));
    assert.match(stderr, cause);
  }
  assert.match((await runToEnd(["--help"])).stdout, /--fast-refresh.*epd-7in3-g/s);
});

test("a failure to start exits with 1, names the cause and spoils no file", async () => {
  const file = join(temporaryFolder(), "file");
  writeFileSync(file, "not-a-token");
  const cases: [string[], RegExp][] = [
    [credentials(`${file}.missing`), /cannot read the token file/],
    [credentials(file), /answered POST \S+ with 401/],
    [[...credentials(), "--listen", sim.url.replace("http://", "")], /cannot listen.*in use/],
    [[...credentials(), "--serial", file], /cannot link a pseudo-terminal.*exists/],
    [[...credentials(), "--ap-elf", file], /cannot make access point 1/],
  ];
  for (const [args, cause] of cases) {
    const { outcome, stderr } = await runToEnd(args);
    assert.equal(outcome, 1, args.join(" "));
    assert.match(stderr, cause);
  }
  assert.equal(readFileSync(file, "utf8"), "not-a-token");
});

test("its tags are enrolled unlinked, and draw what the gateway wants, turned to landscape", async () => {
  for (const { id, panel } of await sim.tags()) {
    const known = await gateway.api.get(`/tags/${id}`);
    assert.deepEqual([known.panel, known.state], [panel, "unlinked"]);
    const tag = await sim.waitForTag(id, (tag) => tag.refreshes === 1);
    assert.ok(tag.air_bytes_down > 100 && tag.air_bytes_up > 50 && tag.charge_uc > 15_000);
    assert.ok(Date.parse(tag.refresh_ended_at ?? "") > Date.parse(tag.refresh_started_at ?? ""));
  }
  await sim.assertShelfIsRight();
  const tags = await sim.tags();
  const { width, height } = PNG.sync.read(await sim.glass(tags[3].id.toUpperCase()));
  assert.deepEqual([width, height], [250, 122]);
  const stats = await sim.stats();
  assert.deepEqual([stats.tags, stats.refreshes, stats.violations], [4, 4, 0]);
  assert.ok(Number.isInteger(stats.lag_ms));
});

test("a long list comes whole, or in any page of it", async (t) => {
  const large = await startSim({ gateway, tags: { [small]: 128 }, seed: 8, accessPoints: 0 }, t);
  const ids = (await large.tags()).map((tag) => tag.id);
  assert.equal(new Set(ids).size, 128);
  for (const [offset, limit] of [
    [0, 0],
    [1, 1],
    [63, 65],
    [100, 1000],
    [128, 1],
    [999, 1],
  ]) {
    const { items, total } = await large.call("GET", `/tags?offset=${offset}&limit=${limit}`);
    assert.deepEqual([items.map((tag: any) => tag.id), total], [ids.slice(offset, offset + limit), 128]);
  }
});

test("the same seed gives the same ids whatever else is in the store, and another seed others", async (t) => {
  const ids = async (seed: number) => {
    const other = await startSim({ gateway, tags: { "bwr-2in9": 1, [small]: 2 }, seed, accessPoints: 0 }, t);
    return (await other.tags()).slice(1).map((tag) => tag.id);
  };
  const ours = (await sim.tags()).slice(0, 2).map((tag) => tag.id);
  assert.deepEqual(await ids(5), ours);
  assert.equal(new Set([...ours, ...(await ids(6))]).size, 4);
});

test("bad requests get a problem that names the cause, and change nothing", async () => {
  const [{ id }] = await sim.tags();
  const cases: [string, string, string | undefined, number, RegExp][] = [
    ["PATCH", `/tags/${id}`, "{", 400, /not JSON/],
    ["PATCH", `/tags/${id}`, "[]", 422, /JSON object/],
    [
      "PATCH",
      `/tags/${id}`,
      '{"temperature_c":5,"battery_mv":2.5}',
      422,
      /battery_mv must be a whole number/,
    ],
    ["PATCH", `/tags/${id}`, '{"temperature_c":5,"in_range":0}', 422, /in_range must be true or false/],
    ["PATCH", `/tags/${id}`, '{"colour":1}', 422, /colour is not a field/],
    ["PATCH", `/tags/${id}`, " ".repeat(100_000), 413, /over 4096 bytes/],
    ["PATCH", "/air", '{"loss":0.5,"forge":2}', 422, /forge must be a number from 0 to 1/],
    ["GET", "/tags?limit=-1", undefined, 400, /limit must be a whole number/],
    ["GET", "/tags/0000000000000000", undefined, 404, /no tag 0000000000000000/],
    ["GET", `/tags/${id}0/glass.png`, undefined, 404, /no tag/],
    ["GET", "/%ff", undefined, 404, /UTF-8/],
    ["DELETE", `/tags/${id}`, undefined, 405, /does not take DELETE/],
  ];
  for (const [method, path, body, status, cause] of cases) {
    const response = await fetch(sim.url + path, { method, body });
    assert.equal(response.status, status, `${method} ${path}`);
    assert.equal(response.headers.get("content-type"), "application/problem+json");
    assert.match((await response.json()).detail, cause);
  }
  const huge = request(`${sim.url}/air`, { method: "PATCH", headers: { "content-length": 1e9 } });
  huge.flushHeaders();
  assert.equal((await once(huge, "response"))[0].statusCode, 413);
  huge.destroy();
  const crossSite = { method: "POST", headers: { "sec-fetch-site": "cross-site" } };
  assert.equal(
    (await once(request(`${sim.url}/power-cut`, crossSite).end(), "response"))[0].resume().statusCode,
    403,
  );
  assert.equal((await sim.tag(id)).temperature_c, 20);
  assert.equal((await sim.call("GET", "/air")).loss, 0);
});

test("temperature and voltage reach the firmware, which reports them when its button is pressed", async () => {
  const { id } = (await sim.tags())[1];
  await sim.patch(id, { temperature_c: 7, battery_mv: 2850 });
  await waitFor("the report", async () => {
    await sim.call("POST", `/tags/${id}/button`);
    const tag = await gateway.api.get(`/tags/${id}`);
    return tag.temperature_c === 7 && tag.battery_mv === 2850;
  });
});

test("a cut planned for a flash operation comes there, and the tag recovers", async () => {
  const { id, refreshes } = (await sim.tags())[2];
  assert.equal((await sim.powerCut(id, 0)).power_cuts, 0);
  await gateway.api.post(`/tags/${id}/refresh`, {});
  await sim.waitForTag(id, (tag) => tag.power_cuts === 1);
  await gateway.api.post(`/tags/${id}/refresh`, {});
  await sim.waitForTag(id, (tag) => tag.refreshes > refreshes);
  await sim.assertShelfIsRight([id]);
});

test("the link comes back after the gateway restarts, and after the whole store loses power", async () => {
  const connections = async () => (await sim.accessPoints())[0].connections;
  const first = await connections();
  await gateway.restart();
  await waitFor("a second connection", async () => (await connections()) === first + 1);
  await sim.call("POST", "/power-cut");
  await waitFor("a third connection", async () => (await connections()) === first + 2);
  assert.ok((await sim.tags()).every((tag) => tag.power_cuts >= 1));
});

test("a pseudo-terminal is there only while its access point has power", async () => {
  const serial = join(temporaryFolder(), "port");
  const other = await startSim({ gateway, serial, seed: 7 });
  const [{ id, carrier }] = await other.accessPoints();
  assert.deepEqual([carrier, existsSync(serial)], ["serial", true]);
  await other.switchAccessPoint(id, false);
  await waitFor("the port to vanish", () => !existsSync(serial));
  await other.switchAccessPoint(id, true);
  await waitFor("the port to return", () => existsSync(serial));
  await other.stop();
  assert.throws(() => lstatSync(serial), { code: "ENOENT" });
});
