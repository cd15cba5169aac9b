// An access point and a tag played by the test, written from docs/air-protocol.md alone. They show the gateway
// what no simulated radio would: a message held back for as long as the test likes, or any frame at all.
import { createCipheriv, createDecipheriv, randomBytes } from "node:crypto";
import { once } from "node:events";
import { type TLSSocket, connect } from "node:tls";
import { waitFor } from "./process.js";

type Fields = Record<number, number | Buffer>;

function varint(value: number): Buffer {
  const bytes = [];
  for (let rest = value; ; rest >>>= 7) {
    if (rest < 128) return Buffer.from([...bytes, rest]);
    bytes.push((rest & 127) | 128);
  }
}

function pack(fields: Fields): Buffer {
  const parts = Object.entries(fields).flatMap(([number, value]) =>
    typeof value === "number"
      ? [varint(Number(number) << 3), varint(value)]
      : [varint((Number(number) << 3) | 2), varint(value.length), value],
  );
  return Buffer.concat(parts);
}

function unpack(bytes: Buffer): Record<number, any> {
  const fields: Fields = {};
  let at = 0;
  const number = () => {
    let value = 0;
    for (let shift = 0; ; shift += 7) {
      value += (bytes[at] & 127) * 2 ** shift;
      if (bytes[at++] < 128) return value;
    }
  };
  while (at < bytes.length) {
    const key = number();
    const value = number();
    fields[key >> 3] = key & 2 ? bytes.subarray(at, at + value) : value;
    if (key & 2) at += value;
  }
  return fields;
}

function little(value: number, width: number): Buffer {
  const bytes = Buffer.alloc(width);
  bytes.writeUIntLE(value, 0, width);
  return bytes;
}

function crc32(bytes: Buffer): number {
  let crc = ~0;
  for (const byte of bytes) {
    crc ^= byte;
    for (let bit = 0; bit < 8; bit++) crc = (crc >>> 1) ^ (crc & 1 ? 0xedb88320 : 0);
  }
  return ~crc >>> 0;
}

/** For payloads under 250 bytes, which is all that a peer sends. */
function frame(payload: Buffer): Buffer {
  const runs = Buffer.concat([payload, little(crc32(payload), 4)])
    .toString("latin1")
    .split("\0");
  return Buffer.from(
    `\0${runs.map((run) => String.fromCharCode(run.length + 1) + run).join("")}\0`,
    "latin1",
  );
}

function unframe(stuffed: Buffer): Buffer {
  const parts = [];
  for (let at = 0; at < stuffed.length; at += stuffed[at]) {
    parts.push(stuffed.subarray(at + 1, at + stuffed[at]));
    if (stuffed[at] < 255 && at + stuffed[at] < stuffed.length) parts.push(Buffer.alloc(1));
  }
  return Buffer.concat(parts).subarray(0, -4);
}

export interface Job {
  id: number;
  address: number;
  priority: number;
  /** Absent in a poll. */
  message?: Buffer;
}

export class SpecAccessPoint {
  /** Those that the test has not taken yet. */
  readonly jobs: Job[] = [];
  moment?: { cell: number; epoch: number };
  closed = false;
  private unread = Buffer.alloc(0);

  private constructor(private readonly socket: TLSSocket) {}

  /** Rejects when the gateway refuses the key. */
  static async connect(link: string, id: string, key: string, credit = 64): Promise<SpecAccessPoint> {
    const socket = connect({
      host: "127.0.0.1",
      port: Number(link.split(":")[1]),
      ciphers: "ECDHE-PSK-CHACHA20-POLY1305",
      maxVersion: "TLSv1.2",
      pskCallback: () => ({ identity: id, psk: Buffer.from(key, "hex") }),
      checkServerIdentity: () => undefined,
    });
    await once(socket, "secureConnect");
    const peer = new SpecAccessPoint(socket);
    const heartbeat = setInterval(() => peer.write(3, { 1: 0 }), 500).unref();
    socket.setNoDelay().on("error", () => {});
    socket.on("data", (bytes) => peer.receive(bytes));
    socket.on("close", () => {
      clearInterval(heartbeat);
      peer.closed = true;
    });
    peer.write(1, { 1: 1, 2: 1, 4: credit, 5: 1024, 15: Buffer.from(id, "hex") });
    await waitFor("the gateway to configure the access point", () => peer.moment);
    return peer;
  }

  close(): void {
    this.socket.destroy();
  }

  writeRaw(bytes: Buffer): void {
    this.socket.write(bytes);
  }

  heard(airFrame: Buffer, slot = 0): void {
    this.write(8, { 1: slot, 2: 50, 15: airFrame });
  }

  done(job: Job, delivered = true): void {
    this.write(7, { 1: job.id, 2: delivered ? 0 : 1 });
  }

  /** The oldest job for that tag, or for any. */
  take(tag?: SpecTag): Promise<Job> {
    return waitFor("a job", () => {
      const index = this.jobs.findIndex((job) => !tag || job.address === tag.address);
      return index >= 0 && this.jobs.splice(index, 1)[0];
    });
  }

  /** Does a job as a faithful access point would. */
  carry(job: Job, tag: SpecTag): void {
    if (job.message) tag.receive(job.message);
    else this.heard(tag.status());
    this.done(job);
  }

  /** Carries these tags' jobs until `holds`. */
  async serve(tags: SpecTag[], holds: () => unknown): Promise<void> {
    await waitFor(`${holds}`, () => {
      for (const job of this.jobs.splice(0)) {
        const tag = tags.find(({ address }) => address === job.address);
        if (tag) this.carry(job, tag);
        else this.done(job, false);
      }
      return holds();
    });
  }

  private write(kind: number, fields: Fields): void {
    this.writeRaw(frame(pack({ [kind]: pack(fields) })));
  }

  private receive(bytes: Buffer): void {
    this.unread = Buffer.concat([this.unread, bytes]);
    for (let end = this.unread.indexOf(0); end >= 0; end = this.unread.indexOf(0)) {
      if (end > 0) this.obey(unpack(unframe(this.unread.subarray(0, end))));
      this.unread = this.unread.subarray(end + 1);
    }
  }

  private obey(envelope: Record<number, Buffer>): void {
    if (envelope[2]) {
      const configure = unpack(envelope[2]);
      this.moment = { cell: configure[1], epoch: configure[2] };
      this.write(3, { 1: 0 });
    } else if (envelope[4] ?? envelope[5]) {
      const job = unpack(envelope[4] ?? envelope[5]);
      this.jobs.push({ id: job[1], address: job[2], priority: job[3], message: job[15] });
    } else if (envelope[6]) {
      const address = unpack(envelope[6])[1];
      const cancelled = this.jobs.filter((job) => job.address === address);
      for (const job of cancelled) this.done(this.jobs.splice(this.jobs.indexOf(job), 1)[0], false);
    }
  }
}

function aes(key: Buffer, block: Buffer): Buffer {
  return createCipheriv("aes-128-ecb", key, null).update(Buffer.concat([block], 16));
}

function ccmNonce(direction: number, counter: number): Buffer {
  return Buffer.concat([Buffer.of(direction), little(counter, 4)], 13);
}

function unseal(key: Buffer, counter: number, sealed: Buffer): Buffer | undefined {
  const cipher = createDecipheriv("aes-128-ccm", key, ccmNonce(1, counter), { authTagLength: 8 });
  cipher.setAuthTag(sealed.subarray(-8));
  try {
    return Buffer.concat([cipher.update(sealed.subarray(0, -8)), cipher.final()]);
  } catch {
    return undefined;
  }
}

/** A hink-e0154a139 that takes every picture on trust, and refreshes in no time. */
export class SpecTag {
  readonly panel = "hink-e0154a139";
  readonly id = randomBytes(8).toString("hex");
  key = randomBytes(16);
  nonce = randomBytes(8);
  generation = 0;
  check = 0;
  /** While set, it answers every picture with this result. */
  refusal = 0;
  /** The session key and counter of every message that it has opened. */
  readonly nonces: string[] = [];
  readonly pictures: { generation: number; isWhole: boolean }[] = [];
  private session?: { key: Buffer; received: number; sent: number };
  private result = 0;
  private update = Buffer.alloc(0);

  get address(): number {
    return this.nonce.readUIntLE(0, 3);
  }

  get enrolment() {
    return { id: this.id, panel: this.panel, key: this.key.toString("hex") };
  }

  /** Forgets its session, but not its nonce, as a tag with a broken random source would. */
  join({ moment }: SpecAccessPoint, slot = 0): Buffer {
    this.session = undefined;
    const key = aes(this.key, Buffer.of(1));
    const text = Buffer.concat([this.nonce, Buffer.from(this.id, "hex").reverse()]);
    const when = Buffer.concat(
      [moment?.cell ?? 0, moment?.epoch ?? 0, slot].map((n) => little(n, 2)),
      16,
    );
    const mac = aes(key, Buffer.from(aes(key, text).map((byte, index) => byte ^ when[index])));
    return Buffer.concat([Buffer.of(0x12), text, mac.subarray(0, 8)]);
  }

  /** False if the message is not for it, or not new. */
  receive(message: Buffer): boolean {
    const counter = message.readUInt32LE(0);
    if (!this.session) {
      const key = aes(aes(this.key, Buffer.of(2)), Buffer.concat([this.nonce, message.subarray(4, 12)]));
      if (counter !== 0 || !unseal(key, 0, message.subarray(12))) return false;
      this.session = { key, received: 0, sent: 0 };
    } else {
      const command =
        counter > this.session.received && unseal(this.session.key, counter, message.subarray(4));
      if (!command) return false;
      this.session.received = counter;
      this.result = command[0] === 2 ? this.takePart(command) : 0;
    }
    this.nonces.push(`${this.session.key.toString("hex")}/${counter}`);
    return true;
  }

  status(): Buffer {
    const session = this.session ?? { key: this.key, received: 0, sent: 0 };
    const text = Buffer.concat(
      [
        little(session.received, 4),
        Buffer.of(this.result, this.generation ? 1 : 0, 0),
        ...[this.generation, this.check, 0].map((value) => little(value, 4)),
        little(3000, 2),
        Buffer.of(20, 200, 1, 8, 1, 1),
      ],
      38,
    );
    const cipher = createCipheriv("aes-128-ccm", session.key, ccmNonce(2, ++session.sent), {
      authTagLength: 8,
    });
    const sealed = [cipher.update(text), cipher.final(), cipher.getAuthTag()];
    return Buffer.concat([Buffer.of(0x15), little(this.address, 3), little(session.sent, 4), ...sealed]);
  }

  private takePart(command: Buffer): number {
    const [generation, total, offset] = [
      command.readUInt32LE(1),
      command.readUIntLE(6, 3),
      command.readUIntLE(9, 3),
    ];
    this.update = Buffer.concat([this.update.subarray(0, offset), command.subarray(12)]);
    if (this.update.length < total) return 0;
    const isWhole = (this.update[0] & 1) === 0;
    this.pictures.push({ generation, isWhole });
    if (this.refusal) return this.refusal;
    if (!isWhole && this.update.readUInt32LE(1) !== this.check) return 3;
    this.generation = generation;
    this.check = this.update.readUInt32LE(isWhole ? 1 : 5);
    return 0;
  }
}
