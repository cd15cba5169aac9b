import assert from "node:assert/strict";
import { rmSync, statSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { gatewayItem, noGatewayItem } from "./support/attention.js";
import { makeKey, sign, signedFile, succeed, unsignedImage } from "./support/firmware.js";
import { startGateway, waitFor } from "./support/gateway.js";
import { metric, openShop, smallPanel } from "./support/shop.js";

function until(api, rollout, fields) {
  return waitFor(`the rollout to be ${JSON.stringify(fields)}`, async () => {
    const now = await api.get(`/firmware/rollouts/${rollout.id}`);
    assert.deepEqual(now, { ...now, ...fields });
    return now;
  });
}

test("only a whole image signed by an installed key is accepted", async (t) => {
  const gateway = await startGateway(t);
  const refuses = (image, cause, status = 422) =>
    gateway.api.refuses(status, cause, "POST", "/firmware", image);
  const untrustedKey = await makeKey();
  assert.equal(statSync(untrustedKey).mode & 0o777, 0o600);
  await refuses(await sign(untrustedKey, 2), /trusts no signing key/);

  const key = await makeKey(gateway);
  const good = await sign(key, 2);
  await refuses(await sign(untrustedKey, 2), /matches no installed key/);
  await refuses(unsignedImage(), /not signed/);
  await refuses(good.subarray(0, -4), /not a whole/);
  await refuses(Buffer.alloc(0), /not a whole/);
  await refuses(Buffer.alloc(50_000), /./, 413);
  // The board, the version, the CRC, the signature, the header's padding and the program.
  for (const at of [6, 8, 16, 30, 200, 256, good.length - 1]) {
    const altered = Buffer.from(good);
    altered[at] ^= 2;
    await refuses(altered, /altered/);
  }
  assert.equal((await gateway.api.get("/firmware")).total, 0);

  const image = await gateway.api.post("/firmware", good);
  assert.deepEqual([image.board, image.version, image.size], ["simulated", 2, 20_000]);
  assert.equal((await gateway.api.post("/firmware", good)).id, image.id);
  await refuses(await sign(key, 2), /has version 2 already/, 409);
  assert.equal((await gateway.api.get("/firmware?q=SIMUL")).total, 1);
  assert.equal((await gateway.api.get("/firmware?q=solum")).total, 0);

  rmSync(join(gateway.data, "firmware-keys"), { recursive: true });
  await gateway.api.refuses(422, /trusts no signing key/, "POST", "/firmware/rollouts", { image: image.id });
  await gateway.api.delete(`/firmware/${image.id}`);
  await gateway.api.refuses(404, /no image/, "GET", `/firmware/${image.id}`);
});

test("a rollout survives loss, power cuts and a restart, and leaves pictures and stamps alone", async (t) => {
  const shop = await openShop(t, { tags: { [smallPanel]: 5 }, loss: 0.1 });
  const key = await makeKey(shop.gateway);
  const upload = async (...args) => (await shop.api.post("/firmware", await sign(key, args[0], args[1]))).id;
  for (const image of [await upload(1), await upload(2, unsignedImage({ board: 4 }))]) {
    await shop.api.refuses(422, /fits no tag/, "POST", "/firmware/rollouts", { image });
    await shop.api.refuses(422, /tags\[0\]/, "POST", "/firmware/rollouts", {
      image,
      tags: [shop.linkedTags[0].id],
    });
  }

  const before = await shop.sim.tags();
  // Each tag loses power at another point of its upgrade.
  for (const [index, { id }] of shop.linkedTags.entries()) {
    await shop.sim.call("POST", `/tags/${id}/power-cut`, { after_flash_operations: 1500 + 4000 * index });
  }
  const image = await upload(2);
  // While no frame arrives, the rollout cannot end before these two requests are refused.
  await shop.sim.air({ loss: 1 });
  const rollout = await shop.api.post("/firmware/rollouts", { image, first: 2 });
  await shop.api.refuses(409, /is running/, "POST", "/firmware/rollouts", { image });
  await shop.api.refuses(409, /being rolled out/, "DELETE", `/firmware/${image}`);
  shop.gateway.passTime(61 * 60_000);
  await gatewayItem(shop.api, "rollout", /version 2 to simulated has stalled. Tags that still wait: 5/);
  await shop.sim.air({ loss: 0.1 });
  await waitFor(
    "a tag to install it",
    async () => (await shop.api.get(`/firmware/rollouts/${rollout.id}`)).installed > 0,
  );
  await noGatewayItem(shop.api, "rollout");
  await shop.gateway.restart();
  await until(shop.api, rollout, { state: "done", total: 5, installed: 5, failed: 0 });

  for (const tag of shop.linkedTags) await shop.until(tag, { firmware: 2, state: "shown" });
  await shop.sim.air({ loss: 0 });
  const after = await shop.sim.tags();
  assert.deepEqual(
    after.map((tag) => tag.refreshes),
    before.map((tag) => tag.refreshes),
  );
  // A price made of stamps takes under 48 bytes. One that had to send its glyphs again would take far more.
  const sent = await metric(shop.gateway, "picture_bytes_total");
  await shop.done(await shop.setPrice(shop.linkedTags[0], "2.47"));
  assert.ok((await metric(shop.gateway, "picture_bytes_total")) - sent <= 48, "the stamps are still there");
  await shop.assertShown();
});

test("an image that never confirms is rolled back, and goes no further than the first tag", async (t) => {
  const shop = await openShop(t, { tags: { [smallPanel]: 4 } });
  const key = await makeKey(shop.gateway);
  const before = await shop.sim.tags();
  const { id: image } = await shop.api.post(
    "/firmware",
    await sign(key, 2, unsignedImage({ program: "HANG" })),
  );
  const rollout = await shop.api.post("/firmware/rollouts", { image, first: 1 });
  const stopped = await until(shop.api, rollout, { state: "stopped", installed: 0, failed: 1, waiting: 3 });
  assert.match(stopped.reason, /went back to the old one/);
  await gatewayItem(shop.api, "rollout", /version 2 to simulated has failed at tag .* went back/);
  const written = (await shop.sim.tags()).filter(
    (tag, index) => tag.flash_operations > before[index].flash_operations,
  );
  assert.deepEqual(
    written.map(({ id }) => id),
    [stopped.failures[0].tag],
  );

  await shop.api.patch(`/firmware/rollouts/${rollout.id}`, { state: "running" });
  await until(shop.api, rollout, { state: "stopped", failed: 2, waiting: 2 });

  await sign(key, 3);
  const address = ["--gateway", shop.gateway.url, "--token-file", shop.gateway.tokenFile];
  assert.match(await succeed("firmware", "rollout", signedFile, ...address), /to 4 tags/);
  await noGatewayItem(shop.api, "rollout");
  for (const tag of shop.linkedTags) await shop.until(tag, { firmware: 3 });
  await shop.done(await shop.setPrice(shop.linkedTags, "3.10"));
  await shop.assertShown();
});
