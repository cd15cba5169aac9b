// Real NATS servers on loopback, head office's commands, and an ERP that publishes by itself.
import assert from "node:assert/strict";
import { once } from "node:events";
import { writeFileSync } from "node:fs";
import { type AddressInfo, type Socket, connect, createServer } from "node:net";
import { join } from "node:path";
import { Program, freePort, inkrail, temporaryFolder, waitFor } from "./process.js";

// That file names a leak in the NATS client library, which is not ours to fix.
process.env.LSAN_OPTIONS = "suppressions=tests/fixtures/chain/libnats.supp:print_suppressions=0";
// Keeps head office's cache out of the home folder.
process.env.INKRAIL_CACHE = temporaryFolder();

export class NatsServer {
  program?: Program;
  folder = temporaryFolder();

  constructor(
    readonly port: number,
    readonly args: string[] = [],
    readonly env: Record<string, string> = {},
  ) {}

  get url() {
    return `nats://127.0.0.1:${this.port}`;
  }

  async start(): Promise<this> {
    const args = ["--jetstream", "--store_dir", this.folder, "--addr", "127.0.0.1", "--port", `${this.port}`];
    const env = { ...this.env, PATH: `${process.env.PATH}:/usr/sbin` };
    const program = new Program("nats-server", [...args, ...this.args], { env });
    this.program = program;
    await waitFor(
      "NATS to start",
      () => program.outcome !== undefined || program.stderr.includes("Server is ready"),
    );
    assert.equal(program.outcome, undefined, program.stderr);
    return this;
  }

  async kill(): Promise<void> {
    await this.program?.end("SIGKILL");
  }
}

export async function startCluster(): Promise<NatsServer[]> {
  const routes = await Promise.all([0, 1, 2].map(async () => `nats://127.0.0.1:${await freePort()}`));
  const start = async (route: string, index: number) => {
    const args = [
      "--name",
      `n${index}`,
      "--cluster_name",
      "chain",
      "--cluster",
      route,
      "--routes",
      routes.join(),
    ];
    return new NatsServer(await freePort(), [...args, "--no_advertise"]).start();
  };
  return Promise.all(routes.map(start));
}

export class Office {
  constructor(
    readonly url: string,
    readonly flags: string[] = [],
    readonly env: Record<string, string> = {},
  ) {}

  try(...args: string[]) {
    return inkrail(["chain", ...args, "--nats", this.url, ...this.flags], { env: this.env });
  }

  async run(...args: string[]): Promise<string> {
    const run = await this.try(...args);
    assert.equal(run.code, 0, run.stdout + run.stderr);
    return run.stdout;
  }

  publish(text: string, ...args: string[]): Promise<string> {
    const file = join(temporaryFolder(), "prices");
    writeFileSync(file, text);
    return this.run("publish", file, ...args);
  }

  async stores(...args: string[]): Promise<any[]> {
    return JSON.parse(await this.run("status", "--json", ...args));
  }
}

/** Publishes in NATS's own text protocol, and gives the stream's answer or the server's refusal. */
export async function erpPublish(
  port: number,
  subject: string,
  body: unknown,
  login: any = {},
): Promise<string> {
  const text = typeof body === "string" ? body : JSON.stringify(body);
  const inbox = `_INBOX.${login.user ?? "erp"}.reply`;
  const socket = connect(port, "127.0.0.1").setEncoding("utf8");
  socket.write(`CONNECT ${JSON.stringify({ verbose: false, ...login })}\r\nSUB ${inbox} 1\r\n`);
  socket.write(`PUB ${subject} ${inbox} ${Buffer.byteLength(text)}\r\n${text}\r\n`);
  let heard = "";
  for await (const piece of socket) {
    heard += piece;
    const answer = /^MSG .*\r\n(.*)\r\n|^(-ERR .*)\r\n/m.exec(heard);
    if (answer) return answer[1] ?? answer[2];
  }
  assert.fail(`NATS hung up after ${heard}`);
}

/** A TCP proxy between a store and one NATS server. It can stop forwarding in the middle of a message. */
export class NatsProxy {
  url = "";
  /** How much more the server may send before the proxy stops forwarding, in both directions. */
  bytesLeft = Number.POSITIVE_INFINITY;
  /** A connection made while this is set gets the server's first line, and then silence. */
  onlyGreets = false;
  dials = 0;
  /** Limits how fast the server may send. */
  bytesPerSecond = 0;
  private readonly sockets = new Set<Socket>();
  private readonly server = createServer((store) => this.forward(store));

  constructor(private readonly port: number) {}

  async open(): Promise<this> {
    await once(this.server.listen(0, "127.0.0.1"), "listening");
    this.url = `nats://127.0.0.1:${(this.server.address() as AddressInfo).port}`;
    return this;
  }

  /** Forwards again. The old connections are closed, as after a router's restart. */
  restore(): void {
    for (const socket of this.sockets) socket.destroy();
    this.bytesLeft = Number.POSITIVE_INFINITY;
  }

  close(): void {
    this.restore();
    this.server.close();
  }

  private forward(store: Socket): void {
    const broker = connect(this.port, "127.0.0.1");
    for (const [socket, other] of [
      [store, broker],
      [broker, store],
    ]) {
      this.sockets.add(socket);
      socket.on("error", () => {}).on("close", () => this.sockets.delete(socket) && other.destroy());
    }
    this.dials++;
    if (this.onlyGreets) {
      // The server would hang up on a silent client, and the silence must last.
      broker.removeAllListeners("close").once("data", (greeting) => store.resume().write(greeting));
      return;
    }
    store.on("data", (bytes) => this.bytesLeft > 0 && broker.write(bytes));
    broker.on("data", (bytes) => {
      store.write(bytes.subarray(0, Math.max(0, this.bytesLeft)));
      this.bytesLeft -= bytes.length;
      if (!this.bytesPerSecond) return;
      broker.pause();
      setTimeout(() => broker.resume(), (1000 * bytes.length) / this.bytesPerSecond);
    });
  }
}
