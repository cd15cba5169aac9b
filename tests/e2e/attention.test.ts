// The work list, for shelves in a simulated store.
import assert from "node:assert/strict";
import { mkdirSync, rmSync } from "node:fs";
import { describe, test } from "node:test";
import { listed, untilNothingIsListed } from "./support/attention.js";
import { temporaryFolder, waitFor } from "./support/gateway.js";
import { metric, openShop, smallPanel } from "./support/shop.js";
import { startReceiver } from "./support/webhook-receiver.js";

const gateway = { args: ["--status-period", "4"] };

describe("the work list", { concurrency: true }, () => {
  test("a tag out of range that keeps an offer is listed and announced, also across a restart", async (t) => {
    const shop = await openShop(t, { tags: { [smallPanel]: 2 }, gateway });
    const { api, sim } = shop;
    const [lost, other] = shop.linkedTags;
    const receiver = await startReceiver(t);
    await api.post("/webhooks", { url: receiver.url, events: ["attention.raised"] });
    await api.patch(`/tags/${lost.id}`, { location: "Aisle 4, bay 2" });
    await shop.done((await api.post("/prices", [{ sku: lost.sku, sale_price: "1.49" }])).update);
    assert.deepEqual(await api.list("/attention"), []);

    await sim.patch(lost.id, { in_range: false });
    await api.post("/prices", [{ sku: lost.sku, sale_price: null }]);
    const item = await listed(api, {
      kind: "offline",
      tag: lost.id,
      sku: lost.sku,
      location: "Aisle 4, bay 2",
      shows: "1.49",
      wanted: "1.99",
      shows_less: true,
    });
    assert.equal(await metric(shop.gateway, 'attention{kind="offline"}'), 1);
    const [call] = await waitFor("the call", () => receiver.calls.length > 0 && receiver.calls);
    assert.deepEqual(JSON.parse(call.body).data, {
      count: 1,
      kinds: { offline: 1 },
      tags: [lost.id],
      items: [item],
    });

    await shop.gateway.restart();
    const atOnce = await shop.api.list("/attention");
    assert.deepEqual(
      atOnce.map(({ tag, kind, since, shows }) => [tag, kind, since, shows]),
      [[lost.id, "offline", item.since, "1.49"]],
    );
    await shop.assertShown([other]);
    await sim.patch(lost.id, { in_range: true });
    await untilNothingIsListed(shop.api);
    await shop.assertShown();
    const ids = receiver.calls
      .filter(({ body }) => body.includes(lost.id))
      .map(({ headers }) => headers["webhook-id"]);
    assert.equal(new Set(ids).size, 1);
  });

  test("an open dashboard is told when only the words of an item change", async (t) => {
    const shop = await openShop(t, { tags: { [smallPanel]: 1 } });
    const { api } = shop;
    const [{ id, sku }] = shop.linkedTags;
    await api.patch(`/tags/${id}`, { storage: true, location: "aisle 4" });
    await listed(api, { kind: "no_price", tag: id });
    const events = await api.events();
    t.after(() => events.close());
    const told = () => events.seen.filter(({ type }) => type === "attention.changed").length;
    await api.patch(`/products/${sku}`, { name: "Rye biscuits" });
    await waitFor("the event for the name", () => told() >= 1);
    await api.patch(`/tags/${id}`, { location: "Aisle 4" });
    await waitFor("the event for the location", () => told() >= 2);
  });

  test("a store that goes dark is one call, and a list in the order of a walk", async (t) => {
    const shop = await openShop(t, { tags: { [smallPanel]: 6 } });
    const { api, sim } = shop;
    const receiver = await startReceiver(t);
    const places = ["Aisle 10", null, "aisle 2, bay 10", "Aisle 2, bay 9", "Zoo", "Aisle 20"];
    const { update } = await api.patch(
      "/tags",
      shop.linkedTags.map(({ id }, n) => ({ id, location: places[n] })),
    );
    await shop.done(update);
    await api.post("/webhooks", { url: receiver.url, events: ["attention.raised"] });
    const [{ id }] = await sim.accessPoints();
    await sim.switchAccessPoint(id, false);
    await shop.until(shop.linkedTags[0], { reason: "access_point_offline" });
    await shop.setPrice(shop.linkedTags[4], "2.49");
    await shop.setPrice(shop.linkedTags[5], "0.99");

    await listed(api, { location: "Aisle 20", wanted: "0.99", shows_less: false });
    await listed(api, { kind: "access_point", tag: null });
    await waitFor("the call", () => receiver.calls.length > 0);
    assert.deepEqual(JSON.parse(receiver.calls[0].body).data.kinds, { offline: 6, access_point: 1 });
    const walk = [
      "Zoo",
      "access_point",
      "Aisle 2, bay 9",
      "aisle 2, bay 10",
      "Aisle 10",
      "Aisle 20",
      "offline",
    ];
    const placesOf = async (path: string) =>
      (await api.list(path)).map(({ location, kind }) => location ?? kind);
    assert.deepEqual(await placesOf("/attention"), walk);
    const paged = [];
    for (let after = ""; after !== null; ) {
      const page = await api.get(`/attention?limit=2&after=${after}`);
      assert.deepEqual([page.total, page.showing_less], [7, 1]);
      paged.push(...page.items.map(({ location, kind }: any) => location ?? kind));
      after = page.next;
    }
    assert.deepEqual(paged, walk);
    assert.deepEqual(await placesOf("/attention?location=AISLE+2"), walk.slice(2, 4));
    assert.deepEqual((await placesOf("/tags?location=aisle+2")).sort(), walk.slice(2, 4));
    assert.deepEqual(await placesOf("/tags?q=zoo"), ["Zoo"]);
    assert.equal((await api.list("/tags?location=")).length, 1);
    assert.deepEqual(await placesOf("/attention?shelf=0"), ["access_point"]);
    assert.deepEqual(await placesOf("/attention?q=biscuits+p5"), ["Zoo"]);
    await api.refuses(422, /^kind: /, "GET", "/attention?kind=sad");
    await api.refuses(422, /^after: /, "GET", "/attention?after=5b315d");

    await sim.switchAccessPoint(id, true);
    await untilNothingIsListed(api);
    await shop.assertShown();
    for (const { body } of receiver.calls.slice(1))
      assert.deepEqual(
        JSON.parse(body).data.tags,
        [shop.linkedTags[4].id],
        "only a shelf that comes to show less is news again",
      );
  });

  test("a freezer tag is listed until its price is off, whatever becomes of its link", async (t) => {
    const shop = await openShop(t, { tags: { [smallPanel]: 2 }, gateway });
    const { api, sim } = shop;
    const [unlinked, orphan] = shop.linkedTags;
    for (const { id } of shop.linkedTags) await sim.patch(id, { temperature_c: -20 });
    await shop.setPrice(unlinked, "2.49");
    await listed(api, { kind: "held", reason: "too_cold", tag: unlinked.id, shows: "1.99", wanted: "2.49" });

    await api.patch(`/tags/${unlinked.id}`, { sku: null });
    await api.delete(`/products/${orphan.sku}`);
    for (const { id, sku } of shop.linkedTags)
      await listed(api, { kind: "old_price", tag: id, sku, shows: "1.99", wanted: null });
    for (const { id } of shop.linkedTags) {
      await sim.patch(id, { temperature_c: 20 });
      await api.post(`/tags/${id}/refresh`, {});
    }
    await untilNothingIsListed(api);
    await sim.assertShelfIsRight();
  });

  test("a faulty tag is listed, also with a picture of its own, and so is a folder that has gone", async (t) => {
    const folder = temporaryFolder();
    const shop = await openShop(t, {
      tags: { [smallPanel]: 1 },
      gateway: { args: ["--import-dir", folder] },
    });
    const { api, sim } = shop;
    const [{ id }] = shop.linkedTags;
    const picture = await sim.glass(id);
    await sim.patch(id, { busy_stuck: true });
    await api.patch(`/tags/${id}`, { sku: null });
    await api.put(`/tags/${id}/picture`, picture, { "Content-Type": "image/png" });
    await api.post(`/tags/${id}/refresh`, {});
    rmSync(folder, { recursive: true });
    await listed(api, { kind: "fault", reason: "stuck_busy", tag: id });
    assert.match((await listed(api, { kind: "import_stuck" })).detail, /cannot be read/);

    mkdirSync(folder);
    await sim.patch(id, { busy_stuck: false });
    await api.post(`/tags/${id}/refresh`, {});
    await untilNothingIsListed(api);
  });

  test("a label with no price is listed, though its tag is shown", async (t) => {
    const shop = await openShop(t, { tags: { [smallPanel]: 2 } });
    const { api } = shop;
    const [nameOnly, unpriced] = shop.linkedTags;
    await api.put("/templates/name", {
      layouts: [
        {
          width: 200,
          height: 200,
          elements: [{ type: "text", text: "{name}", x: 0, y: 0, width: 200, height: 100 }],
        },
      ],
    });
    await shop.done((await api.patch(`/tags/${nameOnly.id}`, { template: "name" })).update);
    const ends = new Date(shop.gateway.now().getTime() + 3_600_000);
    await api.put(`/products/${unpriced.sku}`, { name: "Figs", sale_price: "0.99", sale_ends: ends });
    shop.gateway.moveClock(7_200_000);

    assert.match(
      (await listed(api, { kind: "no_price", tag: nameOnly.id, shows: null, wanted: "1.99" })).detail,
      /template/,
    );
    assert.match(
      (await listed(api, { kind: "no_price", tag: unpriced.id, wanted: null })).detail,
      /no price in force/,
    );
    await api.patch(`/tags/${nameOnly.id}`, { template: null });
    await shop.setPrice(unpriced, "1.29");
    await untilNothingIsListed(api);
  });

  test("a deleted tag loses its price before its key, and is listed if it cannot", async (t) => {
    const shop = await openShop(t, { tags: { [smallPanel]: 4 }, gateway });
    const { api, sim } = shop;
    const [working, away, broken, inStorage] = shop.linkedTags;
    await shop.done((await api.patch(`/tags/${inStorage.id}`, { storage: true })).update);
    const white = await sim.glass(inStorage.id);
    const untilWhite = (id: string) => waitFor("white glass", async () => white.equals(await sim.glass(id)));
    await api.patch(`/tags/${inStorage.id}`, { sku: null });
    for (const { id } of [away, broken]) await sim.patch(id, { in_range: false });

    await api.delete(`/tags/${working.id}`);
    assert.equal((await api.post("/tags/actions", { action: "delete", ids: [away.id, broken.id] })).tags, 2);
    await api.refuses(404, /no tag/, "GET", `/tags/${away.id}`);
    await api.refuses(404, /no tag/, "DELETE", `/tags/${away.id}`);
    assert.deepEqual(
      (await api.list("/tags")).map(({ id }) => id),
      [inStorage.id],
    );
    assert.equal((await api.get("/overview")).tags.total, 1);
    assert.ok(!(await api.get("/exports/tags.csv")).includes(away.id));
    await untilWhite(working.id);

    await shop.done(await shop.setPrice(away, "2.49"));
    await listed(api, { kind: "deleted", tag: away.id, sku: away.sku, shows: "1.99", shows_less: true });
    await listed(api, { kind: "deleted", tag: broken.id });
    await api.delete(`/tags/${broken.id}?force=1`);
    await shop.gateway.restart();
    await sim.patch(away.id, { in_range: true });
    await untilWhite(away.id);
    await untilNothingIsListed(shop.api);
    for (const { id } of [working, away, broken])
      await shop.api.refuses(404, /no tag/, "DELETE", `/tags/${id}?force=1`);
  });
});
