// Nothing is deleted because the clock has jumped.
import assert from "node:assert/strict";
import { readdirSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { startGateway, waitFor } from "./support/gateway.js";
import { startReceiver } from "./support/webhook-receiver.js";

const HOUR = 3_600_000;
const DAY = 24 * HOUR;
const TWO_YEARS = 730 * DAY;

for (const when of ["while the gateway runs", "when the gateway starts"]) {
  test(`a clock that is two years ahead ${when} deletes nothing`, async (t) => {
    const gateway = await startGateway(t, { clock: "2026-03-01T08:00:00Z" });
    const backups = () =>
      readdirSync(join(gateway.data, "backups"))
        .filter((name) => name.endsWith(".db"))
        .map((name) => name.slice(6, 14));
    const waitForBackup = (day: string) =>
      waitFor(`the backup of ${day}`, () => gateway.log.includes(`name=daily-${day}`));
    await gateway.api.patch("/settings", { backups_kept: 1, history_days: 35 });

    // Two old prices show when the pruning has run: one expires before the jump, and one an hour into it.
    const replacePrice = async (sku: string) => {
      for (const price of ["1.00", "2.00"]) await gateway.api.put(`/products/${sku}`, { name: sku, price });
    };
    const waitForPruning = (sku: string) =>
      waitFor("the pruning", async () => (await gateway.api.list(`/products/${sku}/history`)).length === 1);
    await replacePrice("salt");
    gateway.passTime(2 * HOUR);
    await replacePrice("pepper");
    gateway.passTime(35 * DAY - HOUR);
    await waitForPruning("salt");
    await waitForBackup("20260405");

    await gateway.api.put("/products/tea", { name: "Tea", price: "1.00" });
    const raisePrice = () =>
      gateway
        .client({ Authorization: `Bearer ${gateway.token}`, "Idempotency-Key": "rise" })
        .post("/prices", [{ sku: "tea", price: "2.00" }]);
    const { update } = await raisePrice();
    const { url } = await startReceiver(t, () => 503);
    const webhook = await gateway.api.post("/webhooks", { url, events: ["tag.fault"] });
    await gateway.api.post(`/webhooks/${webhook.id}/test`);
    const user = { name: "ana", password: "a long password" };
    await gateway.api.post("/users", { ...user, role: "viewer" });
    const signedIn = await gateway.client().request("POST", "/session", user);
    const Cookie = `${signedIn.headers["set-cookie"]}`.split(";")[0];

    if (when === "when the gateway starts") await gateway.stop();
    gateway.moveClock(TWO_YEARS);
    if (when === "when the gateway starts") await gateway.start();
    gateway.passTime(2 * HOUR);
    await waitForPruning("pepper");
    await waitForBackup("20280404");
    gateway.moveClock(-TWO_YEARS);

    const history = await gateway.api.list("/products/tea/history");
    assert.deepEqual(
      history.map(({ price }) => price),
      ["2.00", "1.00"],
    );
    await gateway.api.get(`/updates/${update}`);
    assert.equal((await raisePrice()).update, update);
    assert.equal((await gateway.api.get(`/webhooks/${webhook.id}`)).pending, 1);
    await gateway.client({ Cookie }).get("/settings");
    assert.deepEqual(backups(), ["20260405", "20280404"]);

    gateway.passTime(DAY);
    await waitFor("the next backup to replace the last", () => `${backups()}` === "20260406,20280404");
  });
}

test("an update that is dated in the future does not keep later ones from expiring", async (t) => {
  const gateway = await startGateway(t, { clock: "2026-03-01T08:00:00Z" });
  const { api } = gateway;
  await api.patch("/settings", { history_days: 35 });
  const events = await api.events();
  t.after(() => events.close());
  await api.put("/products/tea", { price: "1.00" });
  gateway.moveClock(TWO_YEARS);
  const early = await api.put("/products/tea", { price: "2.00" });
  gateway.moveClock(-TWO_YEARS);
  const update = await waitFor("an update with the right date", async () => {
    gateway.passTime(HOUR / 4); // Prices wait this long for a clock that has gone back.
    const { update } = await api.put("/products/tea", { price: "3.00" });
    return (await api.get(`/updates/${update}?wait=60`)).created_at.startsWith("2026") && update;
  });
  // Its age counts from when it is stored as done, which is a moment after it answers so.
  await waitFor("its event", () =>
    events.seen.some(({ type, data }) => type === "update.done" && data.id === update),
  );

  gateway.passTime(37 * DAY);
  await waitFor("the pruning", async () => (await api.request("GET", `/updates/${update}`)).status === 404);
  assert.match((await api.get(`/updates/${early.update}`)).created_at, /^2028/);
});
