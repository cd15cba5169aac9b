// A chain for tests of what its messages mean: a real NATS server, head office and stores, on one clock.
import assert from "node:assert/strict";
import { once } from "node:events";
import { writeFileSync } from "node:fs";
import { connect } from "node:net";
import { join } from "node:path";
import { type Gateway, type GatewayOptions, startGateway } from "./gateway.js";
import { NatsCalendar } from "./nats-calendar.js";
import { NatsServer, Office } from "./nats.js";
import { freePort, inkrail, temporaryFolder, waitFor } from "./process.js";

/** Sends one request, as another program would, and gives the JSON of the answer. */
export async function natsRequest(
  port: number,
  subject: string,
  body: unknown = "",
  headers: Record<string, string> = {},
): Promise<any> {
  const text = typeof body === "string" ? body : JSON.stringify(body);
  const lines = Object.entries(headers).map(([name, value]) => `${name}: ${value}\r\n`);
  const head = lines.length ? `NATS/1.0\r\n${lines.join("")}\r\n` : "";
  const sizes = `${head ? `${head.length} ` : ""}${head.length + Buffer.byteLength(text)}`;
  const socket = connect(port, "127.0.0.1").setEncoding("utf8");
  await once(socket, "connect");
  socket.write(`CONNECT {"verbose":false,"headers":true}\r\nSUB _INBOX.erp.${socket.localPort} 1\r\n`);
  socket.write(
    `${head ? "HPUB" : "PUB"} ${subject} _INBOX.erp.${socket.localPort} ${sizes}\r\n${head}${text}\r\n`,
  );
  let heard = "";
  for await (const piece of socket) {
    heard += piece;
    const answer = /^MSG .*\r\n(.*)\r\n/m.exec(heard);
    if (answer) return JSON.parse(answer[1]);
  }
  assert.fail(`NATS hung up after ${heard}`);
}

export function temporaryFile(content: unknown): string {
  const file = join(temporaryFolder(), "file");
  writeFileSync(file, typeof content === "string" ? content : JSON.stringify(content));
  return file;
}

/** Head office, with a cache folder and a wall clock of its own. */
class OfficeWithClock extends Office {
  cache = temporaryFolder();
  env: Record<string, string> = {};
  private readonly clockFile = temporaryFile("\0".repeat(8));

  setClock(instant: number): void {
    writeFileSync(this.clockFile, new BigInt64Array([BigInt(instant - Date.now())]));
  }

  override try(...args: string[]) {
    const env = { INKRAIL_TEST_CLOCK: this.clockFile, INKRAIL_CACHE: this.cache, ...this.env };
    return inkrail(["chain", ...args, "--nats", this.url], { env });
  }
}

/** A test, or whatever else runs the clean-ups. */
interface Owner {
  after(cleanUp: () => Promise<void>): void;
}

export interface ChainOptions {
  /** The first instant of a chain whose messages are stamped by setClock(). Without it they get the real time. */
  clock?: string;
  natsArgs?: string[];
  /** Makes the streams, in place of `inkrail chain init`. */
  init?: (chain: Chain) => Promise<void>;
}

export class Chain {
  nats!: NatsServer;
  office!: OfficeWithClock;
  /** What stores and head office connect to. */
  port = 0;
  private calendar?: NatsCalendar;
  private instant?: number;
  private readonly stores = new Map<Gateway, string>();

  private constructor(private readonly test: Owner) {}

  static async open(test: Owner, options: ChainOptions = {}): Promise<Chain> {
    const chain = new Chain(test);
    chain.nats = await new NatsServer(await freePort(), options.natsArgs).start();
    test.after(() => chain.nats.kill());
    chain.port = chain.nats.port;
    if (options.clock) {
      chain.calendar = await new NatsCalendar(chain.nats.port).open();
      test.after(async () => chain.calendar?.close());
      chain.port = chain.calendar.port;
    }
    chain.office = new OfficeWithClock(`nats://127.0.0.1:${chain.port}`);
    if (options.clock) await chain.setClock(options.clock);
    await (options.init ? options.init(chain) : chain.office.run("init"));
    return chain;
  }

  now(): number {
    return this.instant ?? Date.now();
  }

  /** Moves the clocks of the stores and of head office, and the calendar if there is one. */
  async setClock(instant: string | number): Promise<void> {
    this.instant = new Date(instant).getTime();
    for (const store of this.stores.keys()) store.setClock(new Date(this.instant));
    this.office.setClock(this.instant);
    await this.calendar?.stampFromNowOn(this.instant);
  }

  /** The store has its settings before it reads a message. */
  async openStore(id: string, settings?: object, options: GatewayOptions & { port?: number } = {}) {
    const follow = ["--nats", `nats://127.0.0.1:${options.port ?? this.port}`, "--store", id];
    const clock = this.instant ? new Date(this.instant) : undefined;
    const store = await startGateway(this.test, { clock, ...options, args: settings ? [] : follow });
    this.stores.set(store, id);
    if (settings) {
      await store.api.patch("/settings", settings);
      store.options.args = follow;
      await store.restart();
    }
    return store;
  }

  /** Publishes under `inkrail.`, as another program would. */
  async send(subject: string, body: unknown, headers?: Record<string, string>): Promise<void> {
    const answer = await natsRequest(this.nats.port, `inkrail.${subject}`, body, headers);
    assert.ok(answer.seq, JSON.stringify(answer));
  }

  /** The stream's message with this number, or its last under this subject. */
  async message(which: number | string) {
    const query = typeof which === "number" ? { seq: which } : { last_by_subj: which };
    const { message } = await natsRequest(this.nats.port, "$JS.API.STREAM.MSG.GET.INKRAIL", query);
    const decode = (text = "") => Buffer.from(text, "base64").toString();
    return {
      sequence: (message?.seq ?? 0) as number,
      subject: message?.subject as string,
      headers: decode(message?.hdrs),
      body: decode(message?.data),
    };
  }

  /** Waits until each has handled every message that is for it. */
  async caughtUp(...stores: Gateway[]): Promise<void> {
    for (const store of stores) {
      const id = this.stores.get(store);
      const lasts = [await this.message("inkrail.chain.>"), await this.message(`inkrail.store.${id}.>`)];
      const last = Math.max(...lasts.map(({ sequence }) => sequence));
      await waitFor(
        `store ${id} to reach ${last}`,
        async () => (await store.api.get("/chain")).sequence === last,
      );
    }
  }
}

function without(object: any, ...names: string[]): any {
  return Object.fromEntries(Object.entries(object).filter(([name]) => !names.includes(name)));
}

/** All that a store says of its prices, without the numbers that each store gives out by itself. */
export async function pricesOf({ api }: Gateway): Promise<any> {
  const promotions = await api.list("/promotions");
  const keyOf = (id: number) => promotions.find((promotion) => promotion.id === id)?.key ?? null;
  const common = (entry: any) => ({ ...without(entry, "id", "update"), promotion: keyOf(entry.promotion) });
  const products: Record<string, unknown> = {};
  for (const product of await api.list("/products")) {
    products[product.sku] = {
      ...common(product),
      scheduled: product.scheduled.map(common),
      interrupted: product.interrupted.map(common),
      history: (await api.list(`/products/${product.sku}/history`)).map((row) =>
        without(row, "id", "update"),
      ),
    };
  }
  return { products, promotions: promotions.map((promotion) => without(promotion, "id", "update")) };
}
