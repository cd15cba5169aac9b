// In most of these a limit on the size of the gateway's files stands in for a full disk, since it needs no
// privileges. The last one fills a real file system, where the system lets a test mount one.
import assert from "node:assert/strict";
import { execFileSync, spawnSync } from "node:child_process";
import { readdirSync, rmSync, statSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { gatewayItem, noGatewayItem } from "./support/attention.js";
import { type Gateway, Program, startGateway, temporaryFolder, waitFor } from "./support/gateway.js";
import { openShop, smallPanel } from "./support/shop.js";

function limitFiles(gateway: Gateway, bytes: number | "unlimited"): void {
  execFileSync("prlimit", [`--pid=${gateway.pid}`, `--fsize=${bytes}:`]);
}

test("a full disk gives 507 and no false acknowledgement, and the gateway goes on when there is room", async (t) => {
  const gateway = await startGateway(t);
  const { api } = gateway;
  const acknowledged: string[] = [];
  let count = 0;
  const put = async () => {
    const sku = `P${++count}`;
    const reply = await api.request("PUT", `/products/${sku}`, { name: "Tea", price: "1.00" });
    if (reply.status < 300) acknowledged.push(sku);
    else assert.deepEqual([reply.status, /disk is full/.test(reply.body.detail)], [507, true]);
    return reply.status < 300;
  };
  const assertStored = async () =>
    assert.deepEqual((await api.list("/products")).map(({ sku }) => sku).sort(), acknowledged.sort());

  // Room for some commits, room that ends in the middle of a page, and none.
  for (const room of [300_000, 123_456, 0]) {
    limitFiles(gateway, statSync(join(gateway.data, "inkrail.db-wal")).size + room);
    // Eight at once, so that the commit that fails is shared.
    while ((await Promise.all(Array.from({ length: 8 }, put))).includes(true)) assert.ok(count < 5000);
    await assertStored();
    await api.get("//healthz?only_reads=true");
    limitFiles(gateway, "unlimited");
    assert.ok(await put());
    await api.get("//healthz");
  }

  limitFiles(gateway, 4096);
  await api.refuses(507, /disk is full/, "POST", "/backups");
  assert.deepEqual(readdirSync(join(gateway.data, "backups")), []);
  assert.ok(!(await put()));
  await gateway.kill();
  await gateway.start();
  await assertStored();
  assert.equal(
    `${execFileSync("sqlite3", [join(gateway.data, "inkrail.db"), "PRAGMA integrity_check"])}`,
    "ok\n",
  );
});

test("/healthz fails for as long as writes do, and recovers without one", async (t) => {
  const gateway = await startGateway(t);
  const anybody = gateway.client();
  limitFiles(gateway, 4096);
  await gateway.api.refuses(507, /disk is full/, "PUT", "/products/tea", { name: "Tea", price: "1.00" });
  await anybody.refuses(503, /cannot write to its database: the disk is full/, "GET", "//healthz");
  // This changes nothing, so it can succeed even now.
  await gateway.api.request("PATCH", "/settings", {});
  await anybody.refuses(503, /cannot write/, "GET", "//healthz");
  await gatewayItem(gateway.api, "disk", /disk is full/);
  limitFiles(gateway, "unlimited");
  await waitFor("the recovery", () => anybody.get("//healthz"));
  await noGatewayItem(gateway.api, "disk");
});

test("a price accepted just before the disk filled reaches the glass once there is room", async (t) => {
  const shop = await openShop(t, { tags: { [smallPanel]: 2 } });
  const [first, second] = shop.linkedTags;
  const update = await shop.setPrice(first, "2.49");
  limitFiles(shop.gateway, 4096);
  await shop.api.refuses(507, /disk is full/, "POST", "/prices", [{ sku: second.sku, price: "9.99" }]);
  if ((await shop.api.get(`/updates/${update}?wait=3`)).done) await shop.sim.assertShelfIsRight([first.id]);

  limitFiles(shop.gateway, "unlimited");
  await shop.done(update);
  await shop.assertShown();
  assert.equal((await shop.api.get(`/products/${second.sku}`)).current_price, "1.99");
});

test("on a real file system that fills up, the gateway still starts, reads, and recovers", async (t) => {
  const data = temporaryFolder();
  const mount = [
    "--map-root-user",
    "--mount",
    "sh",
    "-c",
    'mount -t tmpfs -o size=140m tmpfs "$0" && exec "$@"',
    data,
  ];
  if (spawnSync("unshare", [...mount, "true"]).status !== 0) return t.skip("cannot mount in a namespace");
  const holder = new Program("unshare", [...mount, "sh", "-c", "echo mounted; exec sleep 600"]);
  t.after(() => holder.end("SIGKILL"));
  await waitFor("the mount", () => holder.stdout);
  const wrapper = ["nsenter", `--target=${holder.child.pid}`, "--user", "--mount", "--preserve-credentials"];
  const gateway = await startGateway(t, { data, wrapper });
  const product = { name: "Tea", price: "1.00" };
  await gateway.api.put("/products/kept", product);

  const filler = `/proc/${holder.child.pid}/root${data}/filler`;
  assert.deepEqual(await gateway.api.list("/attention?kind=disk"), []);
  writeFileSync(filler, Buffer.alloc(20 << 20));
  const { since } = await gatewayItem(gateway.api, "disk", /nearly full: 12\d MB/);
  // A little more room than at the first warning does not clear it.
  writeFileSync(filler, "");
  assert.equal((await gatewayItem(gateway.api, "disk", /nearly full: 14\d MB/)).since, since);

  assert.throws(() => writeFileSync(filler, Buffer.alloc(140 << 20)), /ENOSPC/);
  await gateway.api.refuses(507, /disk is full/, "PUT", "/products/refused", product);
  await gateway.api.refuses(507, /no room|No space/, "POST", "/backups");
  assert.match(await gateway.api.get("//metrics"), /^inkrail_disk_free_bytes 0$/m);

  await gateway.kill();
  await gateway.start();
  assert.deepEqual(
    (await gateway.api.list("/products")).map(({ sku }) => sku),
    ["kept"],
  );
  rmSync(filler);
  await gateway.api.put("/products/refused", product);
});
