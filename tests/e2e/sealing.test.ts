// The gateway against forged, replayed and delayed frames. The test plays the access point and the tags.
import assert from "node:assert/strict";
import { randomBytes } from "node:crypto";
import { join } from "node:path";
import { type TestContext, test } from "node:test";
import { type Gateway, inkrail, startGateway, temporaryFolder, waitFor } from "./support/gateway.js";
import { metric, restore } from "./support/shop.js";
import { SpecAccessPoint, SpecTag } from "./support/spec-peer.js";

/** A gateway whose access point and tags are those of spec-peer.ts. */
class SpecShop {
  peer!: SpecAccessPoint;

  constructor(
    readonly gateway: Gateway,
    readonly tags: SpecTag[],
    readonly accessPoint: { id: string; key: string; link: string },
  ) {}

  async connect(credit?: number): Promise<void> {
    const { link, id, key } = this.accessPoint;
    this.peer = await SpecAccessPoint.connect(link, id, key, credit);
    for (const tag of this.tags) {
      this.peer.heard(tag.join(this.peer));
      await this.peer.serve(this.tags, async () => (await this.tag(tag)).state === "shown");
    }
  }

  tag({ id }: SpecTag): Promise<any> {
    return this.gateway.api.get(`/tags/${id}`);
  }

  async setPrice(tags: SpecTag[], price: string): Promise<number> {
    return (
      await this.gateway.api.post(
        "/prices",
        tags.map(({ id }) => ({ sku: id, price })),
      )
    ).update;
  }

  async isDone(update: number): Promise<boolean> {
    return (await this.gateway.api.get(`/updates/${update}`)).done;
  }

  finish(update: number): Promise<void> {
    return this.peer.serve(this.tags, () => this.isDone(update));
  }

  /** Hands the frames over, and waits until the gateway has refused every one. */
  async assertRefused(frames: Buffer[], slot = 0): Promise<void> {
    const before = await metric(this.gateway, "frames_refused_total");
    for (const frame of frames) this.peer.heard(frame, slot);
    await waitFor("the frames to be refused", async () => {
      assert.equal(await metric(this.gateway, "frames_refused_total"), before + frames.length);
      return true;
    });
  }
}

async function openSpecShop(t: TestContext, count = 1, credit?: number): Promise<SpecShop> {
  const gateway = await startGateway(t);
  const tags = Array.from({ length: count }, () => new SpecTag());
  await gateway.api.patch("/settings", { maintenance_days: 0 });
  for (const { id } of tags) await gateway.api.put(`/products/${id}`, { name: "Tea", price: "1.99" });
  await gateway.api.post(
    "/tags",
    tags.map((tag) => ({ ...tag.enrolment, sku: tag.id })),
  );
  const shop = new SpecShop(gateway, tags, await gateway.api.post("/access-points", {}));
  await shop.connect(credit);
  return shop;
}

function withBitFlipped(frame: Buffer, bit: number): Buffer {
  const altered = Buffer.from(frame);
  altered[bit >> 3] ^= 1 << (bit & 7);
  return altered;
}

test("only a fresh status under the tag's own session confirms a price", async (t) => {
  const shop = await openSpecShop(t, 2);
  const { peer, tags } = shop;
  const [tag, other] = tags;
  const earlier = tag.status();
  peer.heard(earlier);

  const update = await shop.setPrice([tag], "2.49");
  peer.deliver(await peer.take(tag), tag);
  const genuine = tag.status();
  const header = genuine.subarray(0, 4);
  await shop.assertRefused([
    earlier,
    ...Array.from({ length: genuine.length * 8 }, (_, bit) => withBitFlipped(genuine, bit)),
    ...Array.from({ length: genuine.length - 1 }, (_, length) => genuine.subarray(0, length + 1)),
    Buffer.concat([header, randomBytes(genuine.length - 4)]),
    Buffer.concat([header, other.status().subarray(4)]),
  ]);
  peer.done(await peer.take(tag));
  await peer.take(tag);
  assert.equal((await shop.tag(tag)).state, "pending", "an access point's word is no confirmation");
  assert.equal(await shop.isDone(update), false);

  peer.heard(genuine);
  await shop.finish(update);
  await shop.assertRefused([genuine]);
});

test("a join that is forged, moved or replayed leaves the session alone", async (t) => {
  const shop = await openSpecShop(t, 2);
  const { peer, tags } = shop;
  const [tag, other] = tags;
  const impostor = (fields: object) => Object.assign(new SpecTag(), { id: tag.id, ...fields });
  const genuine = impostor({ key: tag.key }).join(peer, 7);
  await shop.assertRefused([genuine], 8);
  await shop.assertRefused(
    [
      ...Array.from({ length: genuine.length * 8 }, (_, bit) => withBitFlipped(genuine, bit)),
      impostor({}).join(peer, 7),
      impostor({ key: other.key }).join(peer, 7),
      impostor({ key: tag.key, nonce: tag.nonce }).join(peer, 7),
      impostor({ key: tag.key, nonce: other.nonce }).join(peer, 7),
      new SpecTag().join(peer, 7),
    ],
    7,
  );
  assert.deepEqual(peer.jobs, []);

  // A recorded join gets a welcome, but without the key nobody can answer that.
  const sessions = await metric(shop.gateway, "tag_sessions_total");
  peer.heard(genuine, 7);
  peer.writeRaw(randomBytes(5000));
  await shop.finish(await shop.setPrice(tags, "2.49"));
  assert.equal(await metric(shop.gateway, "tag_sessions_total"), sessions);
});

test("a price that went A, B, A is not shown while B can still arrive", async (t) => {
  const shop = await openSpecShop(t);
  const { peer, tags } = shop;
  const [tag] = tags;
  const first = tag.generation;

  for (const arrives of [false, true]) {
    const toB = await shop.setPrice(tags, "2.49");
    const late = await peer.take(tag);
    const backToA = await shop.setPrice(tags, "1.99");
    await waitFor("a message after B", () => peer.jobs.some((job) => job.message));
    peer.heard(tag.status());
    // Frames are handled in order, so once this one is refused the status has been handled too.
    await shop.assertRefused([Buffer.of(0)]);
    assert.equal((await shop.tag(tag)).state, "pending");
    assert.deepEqual([await shop.isDone(toB), await shop.isDone(backToA)], [false, false]);

    if (arrives) peer.deliver(late, tag);
    await shop.finish(backToA);
    assert.equal(tag.receive(late.message as Buffer), false, "B can no longer take effect");
    assert.equal(tag.generation === first, !arrives, "a refresh only if B was drawn");
    const shown = await shop.gateway.api.get(`/tags/${tag.id}/shown.png`);
    assert.deepEqual(shown, await shop.gateway.api.get(`/tags/${tag.id}/label.png`));
    assert.equal(await shop.isDone(toB), true);
  }
});

test("no nonce and no generation repeats across restarts, new batteries and a restored backup", async (t) => {
  const shop = await openSpecShop(t);
  const { gateway, tags } = shop;
  const [tag] = tags;
  const backup = join(temporaryFolder(), "backup.db");
  assert.equal((await inkrail(["backup", "--data", gateway.data, backup])).code, 0);

  // The tag keeps its nonce, so the gateway's side alone must keep the sessions apart.
  const restarts = [() => gateway.restart(), () => restore(gateway, backup), () => restore(gateway, backup)];
  for (const [round, restart] of restarts.entries()) {
    await shop.finish(await shop.setPrice(tags, `${round + 3}.49`));
    await restart();
    await gateway.api.post("/tags/actions", { action: "release", ids: [tag.id] });
    await shop.connect();
  }
  tag.nonce = randomBytes(8);
  shop.peer.heard(tag.join(shop.peer));
  await shop.finish(await shop.setPrice(tags, "7.49"));

  assert.equal(new Set(tag.nonces.map((nonce) => nonce.split("/")[0])).size, 5);
  assert.equal(new Set(tag.nonces).size, tag.nonces.length);
  const generations = tag.pictures.map(({ generation }) => generation);
  assert.deepEqual(generations, [1, 2, 3, 4, 5, 6, 7]);
});

test("a generation is on the disk before it leaves", async (t) => {
  const shop = await openSpecShop(t);
  const [tag] = shop.tags;
  const update = await shop.setPrice([tag], "2.49");
  const job = await shop.peer.take(tag);
  await shop.gateway.kill();
  tag.receive(job.message as Buffer);

  await shop.gateway.start();
  assert.equal((await shop.tag(tag)).state, "pending");
  assert.equal(await shop.isDone(update), false);
  await shop.connect();
  assert.equal(await shop.isDone(update), true);
  assert.equal(tag.pictures.length, 2, "the gateway recognised the picture, and sent nothing more");
});

test("a refused diff is followed by a whole one, and then by a fault", async (t) => {
  const shop = await openSpecShop(t);
  const [tag] = shop.tags;
  tag.refusal = 4; // Any result but 0 refuses the picture.
  const update = await shop.setPrice([tag], "2.49");
  await shop.peer.serve([tag], async () => (await shop.tag(tag)).reason === "picture_refused");
  assert.deepEqual(
    tag.pictures.map(({ isWhole }) => isWhole),
    [true, false, true, true],
  );
  assert.equal(await shop.isDone(update), false);

  tag.refusal = 0;
  await shop.finish(await shop.setPrice([tag], "2.59"));
  assert.equal((await shop.gateway.api.get(`/updates/${update}`)).superseded, 1);
});

test("one price and a locate overtake a bulk change, within the access point's credit", async (t) => {
  const credit = 20;
  const shop = await openSpecShop(t, 42, credit);
  const { peer, tags, gateway } = shop;
  const [urgent, sought, ...others] = tags;
  const encoded = await metric(gateway, "pictures_encoded_total");
  const bulk = await shop.setPrice(others, "2.49");
  await waitFor(
    "the bulk to be ready",
    async () => (await metric(gateway, "pictures_encoded_total")) === encoded + 40,
  );
  // Bulk work must leave some of the credit free for urgent jobs.
  await waitFor("the bulk to take its share", () => peer.jobs.length === 17);

  await shop.setPrice([urgent], "9.99");
  const price = await peer.take(urgent);
  await gateway.api.post(`/tags/${sought.id}/locate`);
  const locate = await peer.take(sought);
  assert.deepEqual([locate.priority, price.priority, peer.jobs[0].priority], [0, 1, 2]);
  assert.ok(peer.jobs.length + 2 <= credit);

  peer.deliver(price, urgent);
  peer.deliver(locate, sought);
  await peer.serve(tags, () => shop.isDone(bulk));
});

test("a link peer with a wrong or revoked key gets nowhere", async (t) => {
  const shop = await openSpecShop(t);
  const { gateway, accessPoint } = shop;
  const { link, id, key } = accessPoint;
  await assert.rejects(SpecAccessPoint.connect(link, id, randomBytes(32).toString("hex")));
  await assert.rejects(SpecAccessPoint.connect(link, "0123456789abcdef", key));
  await assert.rejects(SpecAccessPoint.connect(link, "not an id", key));
  await shop.finish(await shop.setPrice(shop.tags, "2.49"));

  const renewed = await gateway.api.post("/access-points", { id });
  await waitFor("the old key's link to close", () => shop.peer.closed);
  await assert.rejects(SpecAccessPoint.connect(link, id, key));
  const peer = await SpecAccessPoint.connect(link, id, renewed.key);

  await gateway.api.delete(`/access-points/${id}`);
  await waitFor("the link to close", () => peer.closed);
  await assert.rejects(SpecAccessPoint.connect(link, id, renewed.key));
  assert.equal((await gateway.api.get("/access-points")).total, 0);
  for (const secret of [key, renewed.key, shop.tags[0].enrolment.key])
    assert.ok(!gateway.log.includes(secret));
});
