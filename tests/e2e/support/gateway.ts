// A real `inkrail serve` on loopback, with a data folder of its own.
import assert from "node:assert/strict";
import { readFileSync, writeFileSync } from "node:fs";
import http from "node:http";
import https from "node:https";
import { join } from "node:path";
import { Api, type Headers } from "./api.js";
import { Description } from "./openapi.js";
import { Program, binary, freePort, stopAfter, temporaryFolder, waitFor } from "./process.js";

export { Api, type Reply } from "./api.js";
export { Program, binary, freePort, inkrail, temporaryFolder, waitFor } from "./process.js";

export type Role = "viewer" | "pricer" | "admin";

export interface GatewayOptions {
  /** More flags for `inkrail serve`. */
  args?: string[];
  env?: Record<string, string>;
  /** An existing data folder. */
  data?: string;
  /** A command to start the gateway through. It must exec it, as nsenter does, so that the pid is the gateway's. */
  wrapper?: string[];
  /** Serve HTTPS, and trust the certificates in `ca`. */
  tls?: { certificate: string; key: string; ca: string };
  /** What the gateway's wall clock says at the start. */
  clock?: Date | string;
  /** Benchmarks switch off the check of each response against /openapi.json. */
  validate?: boolean;
}

let sharedDescription: Description | undefined;

export class Gateway {
  readonly data: string;
  readonly tokenFile: string;
  /** Holds how far the clock was moved; another program follows it as $INKRAIL_TEST_CLOCK. */
  readonly clockFile: string;
  /** These stay the same over restarts. */
  url = "";
  port = 0;
  linkAddress = "";
  token = "";
  /** A client with the admin token. */
  api!: Api;
  agent!: http.Agent;
  description?: Description;
  program!: Program;
  private clockOffset = 0;
  private runningOffset = 0;
  private tokensMade = 0;

  private constructor(readonly options: GatewayOptions) {
    const folder = temporaryFolder();
    this.data = options.data ?? join(folder, "data");
    this.tokenFile = join(this.data, "admin.token");
    this.clockFile = join(folder, "clock");
    writeFileSync(this.clockFile, Buffer.alloc(16)); // Two 64-bit offsets in milliseconds.
    if (options.clock) this.setClock(options.clock);
  }

  /** The caller must stop() it, as in `after(() => gateway.stop())`. */
  static async start(options: GatewayOptions = {}): Promise<Gateway> {
    const gateway = new Gateway(options);
    // Another test may take a port between our finding it free and the gateway's listening on it.
    for (let attempt = 1; ; attempt++) {
      gateway.port = await freePort();
      gateway.url = `${options.tls ? "https" : "http"}://127.0.0.1:${gateway.port}`;
      gateway.linkAddress = `127.0.0.1:${await freePort()}`;
      try {
        return await gateway.start();
      } catch (error) {
        gateway.program.child.kill("SIGKILL");
        if (attempt === 5 || !/already in use/i.test(gateway.log)) throw error;
      }
    }
  }

  get pid(): number {
    return this.program.child.pid ?? 0;
  }

  /** What the current or last process has logged. */
  get log(): string {
    return this.program.stderr;
  }

  /** Starts it again after stop() or kill(). */
  async start(): Promise<this> {
    const { args = [], wrapper = [], env, tls, validate = true } = this.options;
    const secure = tls ? ["--tls-cert", tls.certificate, "--tls-key", tls.key] : [];
    const command = [...wrapper, binary("inkrail"), "serve", "--data", this.data, ...secure, ...args];
    const program = new Program(command[0], command.slice(1), {
      env: {
        INKRAIL_LISTEN: `127.0.0.1:${this.port}`,
        INKRAIL_LINK_LISTEN: this.linkAddress,
        INKRAIL_PASSWORD_ROUNDS: "1000", // The fewest allowed, so that signing in is quick.
        INKRAIL_TEST_CLOCK: this.clockFile,
        ...env,
      },
    });
    this.program = program;
    await waitFor(
      "the gateway to start",
      () => program.stdout.includes(" is at ") || program.outcome !== undefined,
    );
    assert.equal(program.outcome, undefined, `the gateway did not start:\n${this.log}`);

    // Idle sockets are closed well before the gateway would close them, so that no request meets a closing one.
    const reuse = { keepAlive: true, timeout: 4000 };
    this.agent = tls ? new https.Agent({ ...reuse, ca: readFileSync(tls.ca) }) : new http.Agent(reuse);
    this.token = readFileSync(
      wrapper.length ? `/proc/${this.pid}/root${this.tokenFile}` : this.tokenFile,
      "utf8",
    ).trim();
    this.api = this.client({ Authorization: `Bearer ${this.token}` });
    if (validate) {
      sharedDescription ??= new Description(await this.api.get("//openapi.json"));
      this.description = sharedDescription;
    }
    return this;
  }

  /** Sends SIGTERM, and fails on a sanitizer's report or an unclean exit. Does nothing after kill(). */
  async stop(): Promise<void> {
    if (this.program.child.killed && this.program.outcome === "SIGKILL") return;
    await this.program.end("SIGTERM");
    this.agent.destroy();
    assert.equal(this.program.outcome, 0, `the gateway did not stop cleanly:\n${this.log.slice(-4000)}`);
    assert.doesNotMatch(this.log, /left a handle open/);
  }

  async kill(): Promise<void> {
    await this.program.end("SIGKILL");
    this.agent.destroy();
    assert.equal(this.program.outcome, "SIGKILL", `the gateway had already ended:\n${this.log.slice(-4000)}`);
  }

  async restart(): Promise<void> {
    await this.stop();
    await this.start();
  }

  /** A client that sends these headers, and so by default no credentials. */
  client(headers: Headers = {}): Api {
    return new Api(this, headers);
  }

  /** A client with a new token of this role. */
  async as(role: Role): Promise<Api> {
    const { token } = await this.api.post("/tokens", { name: `${role}-${++this.tokensMade}`, role });
    return this.client({ Authorization: `Bearer ${token}` });
  }

  /** The gateway's wall clock, which runs on from wherever it was set, also over restarts. */
  now(): Date {
    return new Date(Date.now() + this.clockOffset);
  }

  /** What Date.now() will give when the gateway's clock reaches this instant. */
  realTimeOf(instant: Date): number {
    return instant.getTime() - this.clockOffset;
  }

  setClock(instant: Date | string): void {
    this.moveClock(new Date(instant).getTime() - this.now().getTime());
  }

  moveClock(milliseconds: number): void {
    this.clockOffset += milliseconds;
    const offsets = new BigInt64Array([BigInt(this.clockOffset), BigInt(this.runningOffset)]);
    writeFileSync(this.clockFile, offsets, { flag: "r+" });
  }

  /** Moves the clock as if the gateway had run for that long. To the gateway, moveClock() is a jump. */
  passTime(milliseconds: number): void {
    this.runningOffset += milliseconds;
    this.moveClock(milliseconds);
  }
}

/** Starts a gateway that is stopped when the test ends. */
export async function startGateway(
  test: { after(cleanUp: () => Promise<void>): void },
  options: GatewayOptions = {},
): Promise<Gateway> {
  const gateway = await Gateway.start(options);
  stopAfter(test, () => gateway.stop());
  return gateway;
}
