// An access point and a tag played by the test, written from docs/air-protocol.md alone. They show the gateway
// what no simulated radio would: a message held back for as long as the test likes, or any frame at all.
// They share no constants with proto/ on purpose. Each number here is from that document.
import { createCipheriv, createDecipheriv, randomBytes } from "node:crypto";
import { once } from "node:events";
import { type TLSSocket, connect } from "node:tls";
import { waitFor } from "./process.js";

/** The link's messages, by their protobuf field numbers. */
const LINK = { hello: 1, configure: 2, heartbeat: 3, send: 4, poll: 5, cancel: 6, done: 7, heard: 8 };
/** The first byte of an air frame. */
const FRAME = { join: 0x12, status: 0x15 };
/** The first byte of a CCM nonce. */
const DIRECTION = { toTag: 1, toGateway: 2 };
const PICTURE_COMMAND = 2;
const WRONG_BASE_RESULT = 3;

/** A protobuf message's values, by field number. */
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

function littleEndian(value: number, width: number): Buffer {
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

/** Adds the CRC and COBS framing. Right only for payloads under 250 bytes, which is all that a peer sends. */
function frame(payload: Buffer): Buffer {
  const runs = Buffer.concat([payload, littleEndian(crc32(payload), 4)])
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
  /** The jobs that the gateway has sent and the test has not taken yet. */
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
    const heartbeat = setInterval(() => peer.write(LINK.heartbeat, { 1: 0 }), 500).unref();
    socket.setNoDelay().on("error", () => {});
    socket.on("data", (bytes) => peer.receive(bytes));
    socket.on("close", () => {
      clearInterval(heartbeat);
      peer.closed = true;
    });
    peer.write(LINK.hello, { 1: 1, 2: 1, 4: credit, 5: 1024, 15: Buffer.from(id, "hex") });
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
    this.write(LINK.heard, { 1: slot, 2: 50, 15: airFrame });
  }

  done(job: Job, delivered = true): void {
    this.write(LINK.done, { 1: job.id, 2: delivered ? 0 : 1 });
  }

  /** The oldest job for that tag, or for any. */
  take(tag?: SpecTag): Promise<Job> {
    return waitFor("a job", () => {
      const index = this.jobs.findIndex((job) => !tag || job.address === tag.address);
      return index >= 0 && this.jobs.splice(index, 1)[0];
    });
  }

  /** Does a job as a working access point would. */
  deliver(job: Job, tag: SpecTag): void {
    if (job.message) tag.receive(job.message);
    else this.heard(tag.status());
    this.done(job);
  }

  /** Delivers these tags' jobs, and fails all others, until `isReached`. */
  async serve(tags: SpecTag[], isReached: () => unknown): Promise<void> {
    await waitFor(`${isReached}`, () => {
      for (const job of this.jobs.splice(0)) {
        const tag = tags.find(({ address }) => address === job.address);
        if (tag) this.deliver(job, tag);
        else this.done(job, false);
      }
      return isReached();
    });
  }

  private write(kind: number, fields: Fields): void {
    this.writeRaw(frame(pack({ [kind]: pack(fields) })));
  }

  private receive(bytes: Buffer): void {
    this.unread = Buffer.concat([this.unread, bytes]);
    for (let end = this.unread.indexOf(0); end >= 0; end = this.unread.indexOf(0)) {
      if (end > 0) this.handleMessage(unpack(unframe(this.unread.subarray(0, end))));
      this.unread = this.unread.subarray(end + 1);
    }
  }

  private handleMessage(message: Record<number, Buffer>): void {
    if (message[LINK.configure]) {
      const configure = unpack(message[LINK.configure]);
      this.moment = { cell: configure[1], epoch: configure[2] };
      this.write(LINK.heartbeat, { 1: 0 });
    } else if (message[LINK.send] ?? message[LINK.poll]) {
      const job = unpack(message[LINK.send] ?? message[LINK.poll]);
      this.jobs.push({ id: job[1], address: job[2], priority: job[3], message: job[15] });
    } else if (message[LINK.cancel]) {
      const address = unpack(message[LINK.cancel])[1];
      const cancelled = this.jobs.filter((job) => job.address === address);
      for (const job of cancelled) this.done(this.jobs.splice(this.jobs.indexOf(job), 1)[0], false);
    }
  }
}

function aes(key: Buffer, block: Buffer): Buffer {
  return createCipheriv("aes-128-ecb", key, null).update(Buffer.concat([block], 16));
}

function ccmNonce(direction: number, counter: number): Buffer {
  return Buffer.concat([Buffer.of(direction), littleEndian(counter, 4)], 13);
}

function unseal(key: Buffer, counter: number, sealed: Buffer): Buffer | undefined {
  const cipher = createDecipheriv("aes-128-ccm", key, ccmNonce(DIRECTION.toTag, counter), {
    authTagLength: 8,
  });
  cipher.setAuthTag(sealed.subarray(-8));
  try {
    return Buffer.concat([cipher.update(sealed.subarray(0, -8)), cipher.final()]);
  } catch {
    return undefined;
  }
}

/** A hink-e0154a139 that accepts every picture without decoding it, and refreshes in no time. */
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
  private diff = Buffer.alloc(0);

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
      [moment?.cell ?? 0, moment?.epoch ?? 0, slot].map((n) => littleEndian(n, 2)),
      16,
    );
    const mac = aes(key, Buffer.from(aes(key, text).map((byte, index) => byte ^ when[index])));
    return Buffer.concat([Buffer.of(FRAME.join), text, mac.subarray(0, 8)]);
  }

  /** Returns false if the message is for another session, or is a replay. */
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
      this.result = command[0] === PICTURE_COMMAND ? this.handlePart(command) : 0;
    }
    this.nonces.push(`${this.session.key.toString("hex")}/${counter}`);
    return true;
  }

  status(): Buffer {
    const session = this.session ?? { key: this.key, received: 0, sent: 0 };
    const text = Buffer.concat(
      [
        littleEndian(session.received, 4),
        Buffer.of(this.result, this.generation ? 1 : 0, 0),
        ...[this.generation, this.check, 0].map((value) => littleEndian(value, 4)),
        littleEndian(3000, 2),
        Buffer.of(20, 200, 1, 8, 1, 1),
      ],
      38,
    );
    const cipher = createCipheriv("aes-128-ccm", session.key, ccmNonce(DIRECTION.toGateway, ++session.sent), {
      authTagLength: 8,
    });
    const sealed = [cipher.update(text), cipher.final(), cipher.getAuthTag()];
    return Buffer.concat([
      Buffer.of(FRAME.status),
      littleEndian(this.address, 3),
      littleEndian(session.sent, 4),
      ...sealed,
    ]);
  }

  private handlePart(command: Buffer): number {
    const [generation, total, offset] = [
      command.readUInt32LE(1),
      command.readUIntLE(6, 3),
      command.readUIntLE(9, 3),
    ];
    this.diff = Buffer.concat([this.diff.subarray(0, offset), command.subarray(12)]);
    if (this.diff.length < total) return 0;
    const isWhole = (this.diff[0] & 1) === 0;
    this.pictures.push({ generation, isWhole });
    if (this.refusal) return this.refusal;
    if (!isWhole && this.diff.readUInt32LE(1) !== this.check) return WRONG_BASE_RESULT;
    this.generation = generation;
    this.check = this.diff.readUInt32LE(isWhole ? 1 : 5);
    return 0;
  }
}
