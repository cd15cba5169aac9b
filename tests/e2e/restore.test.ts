// A gateway whose database has gone back to a backup.
import assert from "node:assert/strict";
import { rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { listed, untilNothingIsListed } from "./support/attention.js";
import { type Gateway, inkrail, startGateway, temporaryFolder, waitFor } from "./support/gateway.js";
import { openShop, restore, smallPanel } from "./support/shop.js";

async function backUp(gateway: Gateway): Promise<string> {
  const file = join(temporaryFolder(), "backup.db");
  assert.equal((await inkrail(["backup", "--data", gateway.data, file])).code, 0);
  return file;
}

test("tags that are ahead keep their glass until their price is sent again or they are released", async (t) => {
  const shop = await openShop(t, { tags: { [smallPanel]: 4 } });
  const { gateway } = shop;
  const [sentAgain, released, staged, untouched] = shop.linkedTags;
  const backup = await backUp(gateway);
  await shop.done(await shop.setPrice([sentAgain, released], "2.49"));
  const starts_at = new Date(gateway.now().getTime() + 86_400_000 - (gateway.now().getTime() % 1000));
  await shop.setPrice(staged, "2.49", { starts_at });
  await shop.until(staged, { switch_at: starts_at.toISOString().replace(".000", "") });
  const ahead = [sentAgain, released, staged];
  const refreshes = () => Promise.all(ahead.map((tag) => shop.refreshes(tag)));
  const before = await refreshes();

  await restore(gateway, backup);
  await shop.assertShown([untouched]);
  for (const { id } of ahead) assert.equal((await listed(shop.api, { kind: "ahead", tag: id })).shows, null);
  // None of these says what a product costs now.
  const { update } = await shop.api.patch(`/products/${released.sku}`, { name: "Rye biscuits" });
  await shop.setPrice(released, "3.00", { starts_at });
  await shop.api.post("/prices", [{ sku: sentAgain.sku, sale_price: "1.50", ends_at: starts_at }]);
  await shop.api.patch("/settings", { locale: "de-DE" });
  await shop.assertShown([untouched]);
  await gateway.restart();
  const { api } = shop;
  for (const tag of ahead) {
    await shop.until(tag, { state: "held", reason: "ahead" });
    await listed(api, { kind: "ahead", tag: tag.id, wanted: tag === sentAgain ? "1.50" : "1.99" });
  }
  assert.deepEqual(await refreshes(), before);
  assert.equal(await shop.isDone(update), false);

  await shop.done(await shop.setPrice(sentAgain, "2.49"));
  await shop.done(await shop.setPrice(staged, "1.99"));
  await shop.until(released, { reason: "ahead" });
  const release = { action: "release", ids: [released.id] };
  await (await gateway.as("pricer")).refuses(403, /administrator/, "POST", "/tags/actions", release);
  await shop.done((await api.post("/tags/actions", release)).update);
  await untilNothingIsListed(api);
  await shop.assertShown();
});

test("a restore moves no clock that has been corrected, and holds no deleted tag", async (t) => {
  const shop = await openShop(t, { tags: { [smallPanel]: 4 } });
  const { gateway, sim } = shop;
  const [deleted, ...others] = shop.linkedTags;
  // A stop saves what the tags have counted.
  await gateway.restart();
  await shop.assertShown();
  const backup = await backUp(gateway);
  await shop.done(await shop.setPrice(deleted, "2.49"));
  const priced = await sim.glass(deleted.id);
  await sim.patch(deleted.id, { in_range: false });
  gateway.moveClock(-1_800_000);

  await restore(gateway, backup);
  await shop.assertShown(others);
  await shop.api.delete(`/tags/${deleted.id}`);
  await gateway.restart();
  await sim.patch(deleted.id, { in_range: true });
  await waitFor("its price to go", async () => !priced.equals(await sim.glass(deleted.id)));
  assert.doesNotMatch(gateway.log, /tags prove/);
});

test("a restore names the tags that were enrolled after the backup", async (t) => {
  const gateway = await startGateway(t);
  const enrol = (id: string, sku?: string) =>
    gateway.api.post("/tags", [{ id, sku, panel: smallPanel, key: "0f".repeat(16) }]);
  await gateway.api.put("/products/tea", { price: "1.00" });
  await enrol("00000000000000a1", "tea");
  const backup = await backUp(gateway);
  await enrol("00000000000000a2", "tea");
  await enrol("00000000000000a3");
  await gateway.kill(); // The later tags are then only in the write-ahead log.
  const restoreAndTell = async () => {
    const { code, stdout, stderr } = await inkrail(["restore", backup, "--data", gateway.data]);
    assert.equal(code, 0, stderr);
    return stdout;
  };
  assert.match(await restoreAndTell(), /after the backup.*:\n {2}0+a2 {2}SKU tea\n {2}0+a3 {2}unlinked\n$/s);
  assert.doesNotMatch(await restoreAndTell(), /after the backup/);
  writeFileSync(join(gateway.data, "inkrail.db"), "A damaged database is no obstacle.");
  assert.doesNotMatch(await restoreAndTell(), /after the backup/);
});

test("an update's id is never used again", async (t) => {
  const gateway = await startGateway(t);
  const used = new Set<number>();
  const write = async () => {
    for (let count = 0; count < 20; count++) {
      const { update } = await gateway.api.put("/products/1", { price: `${count + 1}.00` });
      assert.ok(!used.has(update) && update < 2 ** 31, `id ${update}`);
      used.add(update);
    }
  };
  await write();
  const backup = await backUp(gateway);
  await write();
  const lost = Math.max(...used);

  // First on a new computer, which has only the backup; and then the same backup again.
  rmSync(join(gateway.data, "inkrail.db-update-ids"));
  for (let round = 0; round < 3; round++) {
    await restore(gateway, backup);
    await write();
    await gateway.api.refuses(404, /no update/, "GET", `/updates/${lost}`);
  }
});
