// Access points: two in one store, on a serial port, behind a relay, and a wired tag, which is its own.
import assert from "node:assert/strict";
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { Program, binary, inkrail, startGateway, temporaryFolder, waitFor } from "./support/gateway.js";
import { Shop, metric, openShop, smallPanel } from "./support/shop.js";
import { startSim } from "./support/sim.js";

/** Every tag joins the first access point if the second is slow to connect. A restarted tag chooses again. */
function spreadTags(shop: Shop): Promise<any[]> {
  const sessions = () => metric(shop.gateway, "tag_sessions_total");
  return waitFor("each access point to have tags", async () => {
    const accessPoints = await shop.api.list("/access-points");
    if (accessPoints.every(({ tags }) => tags > 0)) return accessPoints;
    const before = await sessions();
    for (const { id } of shop.linkedTags) await shop.sim.powerCut(id);
    await waitFor(
      "the tags to join again",
      async () => (await sessions()) >= before + shop.linkedTags.length,
    );
    await shop.assertShown();
    return false;
  });
}

test("when an access point dies its tags move, and their prices follow", async (t) => {
  const shop = await openShop(t, { tags: { [smallPanel]: 16 }, accessPoints: 2 });
  const { sim, api } = shop;
  const [dying, surviving] = await spreadTags(shop);
  assert.notEqual(dying.channel, surviving.channel);
  assert.equal((await api.get(`/tags?access_point=${dying.id}`)).total, dying.tags);

  const before = (await sim.stats()).refreshes;
  await sim.switchAccessPoint(dying.id, false);
  await shop.done(await shop.setPrice(shop.linkedTags, "2.49"));
  await shop.assertShown();
  assert.equal((await sim.stats()).refreshes, before + 16);
  assert.equal((await api.get(`/access-points/${surviving.id}`)).tags, 16);
  await waitFor(
    "the loss to be noticed",
    async () => (await api.get("/overview")).access_points.online === 1,
  );

  await api.patch(`/access-points/${surviving.id}`, { channel: 78, name: "Freezers" });
  await shop.done(await shop.setPrice(shop.linkedTags, "2.59"));
  await shop.assertShown();
});

test("a serial port that falls silent, vanishes and returns", async (t) => {
  const serial = join(temporaryFolder(), "port");
  const options = { tags: { [smallPanel]: 2 }, serial };
  const shop = await Shop.open(options);
  const { gateway, api, linkedTags } = shop;
  t.after(() => gateway.stop());
  const [{ id, carrier, address }] = await api.list("/access-points");
  assert.deepEqual([carrier, address], ["serial", serial]);
  await api.refuses(409, /unplug/, "DELETE", `/access-points/${id}`);

  await shop.sim.switchAccessPoint(id, false);
  await shop.until(linkedTags[0], { state: "offline", reason: "access_point_offline" });
  await shop.sim.switchAccessPoint(id, true);
  await shop.done(await shop.setPrice(linkedTags, "2.49"));
  await shop.assertShown();

  await shop.sim.stop();
  await shop.until(linkedTags[0], { state: "offline", reason: "access_point_offline" });
  const update = await shop.setPrice(linkedTags, "2.59");
  const sim = await startSim({ ...options, gateway }, t);
  await shop.done(update);
  await sim.assertShelfIsRight();
  assert.equal((await api.get("/access-points")).total, 1);
});

test("a wired tag needs no access point", async (t) => {
  const port = join(temporaryFolder(), "port");
  const shop = await openShop(t, {
    accessPoints: 0,
    args: ["--wired-tag", `hink-e075a41=${port}`],
    gateway: { args: ["--serial", port] },
  });
  await shop.done(await shop.setPrice(shop.linkedTags, "2.49"));
  await shop.assertShown();
  await shop.gateway.restart();
  await shop.done(await shop.setPrice(shop.linkedTags, "2.59"));
  await shop.assertShown();
  assert.equal((await shop.api.list("/access-points"))[0].kind, "wired");
});

test("a relay brings in an access point from elsewhere, and outlasts the gateway", async (t) => {
  const folder = temporaryFolder();
  const [serial, keyFile] = [join(folder, "port"), join(folder, "key")];
  const gateway = await startGateway(t, { args: ["--cycle", "0.5"] });
  const sim = await startSim({ gateway, tags: { [smallPanel]: 1 }, serial }, t);
  const [tag] = await sim.tags();
  const { id, key, link } = await gateway.api.post("/access-points", { name: "Warehouse" });
  const flags = ["relay", "--serial", serial, "--link", link, "--id", id, "--key-file", keyFile];

  writeFileSync(keyFile, "secret\n");
  assert.match((await inkrail(flags)).stderr, /must hold a key of 64 hex digits/);
  writeFileSync(keyFile, "0".repeat(64));
  const impostor = new Program(binary("inkrail"), flags);
  await waitFor("the refusal", () => /id or key is wrong/.test(impostor.stderr));
  await impostor.end("SIGTERM");

  writeFileSync(keyFile, `${key}\n`);
  const relay = new Program(binary("inkrail"), flags);
  t.after(() => relay.end("SIGTERM"));
  for (const price of ["1.99", "2.49"]) {
    await gateway.api.put("/products/A", { name: "Tea", price });
    const { update } = await gateway.api.patch(`/tags/${tag.id}`, { sku: "A" });
    assert.ok((await gateway.api.get(`/updates/${update}?wait=180`)).done);
    await sim.assertShelfIsRight();
    assert.equal((await gateway.api.get(`/tags/${tag.id}`)).access_point, id);
    if (price === "1.99") await gateway.restart();
  }
  await relay.end("SIGTERM");
  assert.equal(relay.outcome, 0);
  assert.ok(!relay.stderr.includes(key));
});
