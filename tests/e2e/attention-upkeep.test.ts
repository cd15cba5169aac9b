// The work list's items for webhooks, backups and channels. Those for the disk are in full-disk.test.ts, and
// those for rollouts in firmware-upgrade.test.ts.
import assert from "node:assert/strict";
import { rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { describe, test } from "node:test";
import { gatewayItem, noGatewayItem } from "./support/attention.js";
import { startGateway, waitFor } from "./support/gateway.js";
import { SpecAccessPoint } from "./support/spec-peer.js";
import { startReceiver } from "./support/webhook-receiver.js";

const MINUTE = 60_000;
const DAY = 24 * 60 * MINUTE;

describe("the gateway's upkeep", { concurrency: true }, () => {
  test("a webhook is listed until its old calls are through, and without its address", async (t) => {
    const gateway = await startGateway(t);
    const { api } = gateway;
    let first: unknown;
    let refuses = true;
    const { calls, url } = await startReceiver(t, ({ headers }) => {
      first ??= headers["webhook-id"];
      return refuses && headers["webhook-id"] === first ? 400 : 200;
    });
    const { id } = await api.post("/webhooks", { url });
    await api.post(`/webhooks/${id}/test`);
    gateway.passTime(11 * MINUTE);
    const item = await gatewayItem(gateway.api, "webhook", /webhook 1 do not get through.*status 400/);
    assert.doesNotMatch(JSON.stringify(item), /127\.0\.0\.1/);

    await api.post(`/webhooks/${id}/test`);
    await waitFor("another call to get through", () => calls.some((call) => call.status === 200));
    assert.deepEqual(await api.list("/attention?kind=webhook"), [item]);
    refuses = false;
    await api.post(`/webhooks/${id}/test`);
    await noGatewayItem(gateway.api, "webhook");
  });

  test("a backup is listed while it fails or is overdue, and is tried again soon", async (t) => {
    const gateway = await startGateway(t);
    const folder = join(gateway.data, "backups");
    writeFileSync(folder, "a file in the folder's place");
    gateway.passTime(61 * MINUTE);
    await gatewayItem(gateway.api, "backup", /daily backup has failed: .*backups/);
    rmSync(folder);
    gateway.passTime(5 * MINUTE);
    await noGatewayItem(gateway.api, "backup");

    await gateway.stop();
    gateway.moveClock(3 * DAY);
    await gateway.start();
    await gatewayItem(gateway.api, "backup", /overdue/);
    gateway.passTime(5 * MINUTE);
    await noGatewayItem(gateway.api, "backup");
    assert.equal((await gateway.api.get("/backups")).total, 2);
  });

  test("two access points on one channel are listed until one is moved", async (t) => {
    const gateway = await startGateway(t);
    const connect = async () => {
      const { link, id, key } = await gateway.api.post("/access-points", { channel: 24 });
      await SpecAccessPoint.connect(link, id, key);
      return id;
    };
    await connect();
    const id = await connect();
    await gatewayItem(gateway.api, "access_point", /^2 access points share channel 24.* Channel 49 is free/);
    await gateway.api.patch(`/access-points/${id}`, { channel: 49 });
    await noGatewayItem(gateway.api, "access_point");
  });
});
