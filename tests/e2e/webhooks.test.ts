import assert from "node:assert/strict";
import { createHmac } from "node:crypto";
import { test } from "node:test";
import { type Gateway, startGateway, waitFor } from "./support/gateway.js";
import { openShop, smallPanel } from "./support/shop.js";
import { type Call, startReceiver } from "./support/webhook-receiver.js";

const idOf = (call: Call) => call.headers["webhook-id"];

function waitForState(gateway: Gateway, id: number, check: (webhook: any) => unknown) {
  return waitFor("the webhook's state", async () => check(await gateway.api.get(`/webhooks/${id}`)));
}

test("a call is signed with the secret that is shown once", async (t) => {
  const gateway = await startGateway(t);
  const { calls, url } = await startReceiver(t);
  const { id, secret, events } = await gateway.api.post("/webhooks", { url });
  assert.deepEqual(events, ["update.done", "tag.fault", "offer.ended"]);
  await gateway.api.post(`/webhooks/${id}/test`);
  await waitForState(gateway, id, (webhook) => webhook.pending === 0 && webhook.last_delivered_at);

  const [{ headers, body }] = calls;
  const mac = createHmac("sha256", Buffer.from(secret.replace("whsec_", ""), "base64"));
  mac.update(`${headers["webhook-id"]}.${headers["webhook-timestamp"]}.${body}`);
  assert.equal(headers["webhook-signature"], `v1,${mac.digest("base64")}`);
  assert.deepEqual(
    { ...JSON.parse(body), at: "" },
    { id: idOf(calls[0]), type: "webhook.test", at: "", data: {} },
  );
  assert.equal(calls.length, 1);
  assert.ok(
    !JSON.stringify(await gateway.api.get("/webhooks")).includes(secret) && !gateway.log.includes(secret),
  );
});

test("a till hears that an update is done once it is on the glass, and hears of a fault", async (t) => {
  const shop = await openShop(t, { tags: { [smallPanel]: 1 } });
  const [tag] = shop.linkedTags;
  const [till, faultReceiver] = [await startReceiver(t), await startReceiver(t)];
  await shop.api.post("/webhooks", { url: till.url, events: ["update.done"] });
  await shop.api.post("/webhooks", { url: faultReceiver.url, events: ["tag.fault"] });
  const eventsOf = ({ calls }: { calls: Call[] }) => calls.map((call) => JSON.parse(call.body));

  const update = await shop.setPrice(tag, "2.49");
  const done = await waitFor("the call", () => eventsOf(till).find((event) => event.data.id === update));
  await shop.sim.assertShelfIsRight([tag.id]);
  assert.deepEqual([done.type, done.data.shown, done.data.done], ["update.done", 1, true]);

  await shop.sim.patch(tag.id, { battery_mv: 2000 });
  await shop.setPrice(tag, "2.99");
  const fault = await waitFor("the fault", () => eventsOf(faultReceiver)[0]);
  assert.deepEqual(
    [fault.type, fault.data.tags[0].id, fault.data.tags[0].sku],
    ["tag.fault", tag.id, tag.sku],
  );
  assert.equal(eventsOf(till).at(-1).data.id, update);
});

test("calls outlast a failing receiver and a killed gateway, and then arrive in order", async (t) => {
  const gateway = await startGateway(t);
  let isDown = true;
  const { calls, url } = await startReceiver(t, () => (isDown ? 307 : 200));
  const { id } = await gateway.api.post("/webhooks", { url });
  for (let i = 0; i < 3; i++) {
    await gateway.api.post(`/webhooks/${id}/test`);
    gateway.moveClock(60_000); // So that each event has a time of its own.
  }
  await waitForState(
    gateway,
    id,
    (webhook) => webhook.pending === 3 && /status 307/.test(webhook.last_error),
  );

  await gateway.kill();
  await gateway.start();
  const attempts = calls.length;
  await waitFor("two more attempts", () => calls.length >= attempts + 2);
  isDown = false;
  await waitForState(gateway, id, (webhook) => webhook.pending === 0 && webhook.last_error === null);
  // A call comes again, with the same id, if this process was too slow to answer it.
  const delivered = calls
    .filter((call) => call.status === 200)
    .filter((call, index, all) => all.findIndex((other) => idOf(other) === idOf(call)) === index);
  const times = delivered.map((call) => Date.parse(JSON.parse(call.body).at));
  assert.equal(times.length, 3);
  assert.ok(times[0] < times[1] && times[1] < times[2], `out of order: ${times}`);
  assert.equal(idOf(delivered[0]), idOf(calls[0]));
  assert.ok(
    calls.every((call) => call.path === "/hook"),
    "a redirect was followed",
  );
});

test("neither a hanging receiver nor a rejected call holds up the rest", async (t) => {
  const gateway = await startGateway(t);
  const hanging = await startReceiver(t, () => undefined);
  let rejected: unknown;
  const rejecting = await startReceiver(t, (call) => {
    rejected ??= idOf(call);
    return idOf(call) === rejected ? 422 : 200;
  });
  const first = await gateway.api.post("/webhooks", { url: hanging.url });
  const second = await gateway.api.post("/webhooks", { url: rejecting.url });
  for (const { id } of [first, second, second]) await gateway.api.post(`/webhooks/${id}/test`);
  await waitFor("the second call", () => rejecting.calls.some((call) => call.status === 200));
  await waitForState(gateway, second.id, (webhook) => webhook.pending === 1);

  await gateway.restart();
  assert.equal((await gateway.api.get(`/webhooks/${first.id}`)).pending, 1);
  await gateway.api.delete(`/webhooks/${first.id}`);
  gateway.passTime(8 * 86_400_000);
  await waitForState(gateway, second.id, (webhook) => webhook.pending === 0);
  await waitFor("the warning", () => /gave up webhook calls.* calls=1\n/.test(gateway.log));
});

test("a refused call delays no later one, and is delivered once the receiver takes it", async (t) => {
  const gateway = await startGateway(t);
  let answer = (_call: Call): number | undefined => undefined;
  const { calls, url } = await startReceiver(t, (call) => answer(call));
  const { id } = await gateway.api.post("/webhooks", { url });
  for (let i = 0; i < 12; i++) await gateway.api.post(`/webhooks/${id}/test`);
  await waitFor("the first call", () => calls.length > 0);
  await gateway.stop();

  // Pauses that doubled with each of the eleven refusals would outlast the wait for the twelfth call.
  const refused = new Set<unknown>();
  answer = (call) => {
    if (refused.size < 11) refused.add(idOf(call));
    return refused.has(idOf(call)) ? 400 : 200;
  };
  const before = calls.length;
  await gateway.start();
  await waitForState(gateway, id, (webhook) => webhook.pending === 11);
  assert.equal(
    calls.slice(before).findIndex((call) => call.status === 200),
    11,
  );
  assert.match((await gateway.api.get(`/webhooks/${id}`)).last_error, /status 400/);

  answer = () => 200;
  await gateway.api.post(`/webhooks/${id}/test`);
  await waitForState(gateway, id, (webhook) => webhook.pending === 0 && webhook.last_error === null);
  assert.equal(new Set(calls.filter((call) => call.status === 200).map(idOf)).size, 13);
});

test("a deleted webhook is not called again", async (t) => {
  const gateway = await startGateway(t);
  let status: number | undefined = 503;
  const { calls, url, connections } = await startReceiver(t, () => status);
  const { id } = await gateway.api.post("/webhooks", { url });
  for (let i = 0; i < 5; i++) await gateway.api.post(`/webhooks/${id}/test`);
  await gateway.stop();

  // After a start all five are in one batch, whose first call is answered only after the deletion.
  status = undefined;
  const before = calls.length;
  await gateway.start();
  const first = await waitFor("the first call", () => calls.slice(before).at(-1));
  await gateway.api.delete(`/webhooks/${id}`);
  status = 200;
  first.answer(200);
  await waitFor("the batch to end", async () => (await connections()) === 0);
  assert.deepEqual(
    calls.filter((call) => call.status === 200),
    [],
  );
});

test("a wrong address or event is refused", async (t) => {
  const { api } = await startGateway(t);
  for (const url of ["till", "ftp://127.0.0.1:1/", "http://", "http://127.0.0.1:1/a b"]) {
    await api.refuses(422, /^url: must be an http/, "POST", "/webhooks", { url });
  }
  const url = "http://127.0.0.1:1/";
  await api.refuses(422, /^events: must be one of update.done, /, "POST", "/webhooks", {
    url,
    events: ["tag.lost"],
  });
  await api.refuses(422, /^events: must not be empty/, "POST", "/webhooks", { url, events: [] });
  assert.deepEqual(await api.list("/webhooks"), []);
});
