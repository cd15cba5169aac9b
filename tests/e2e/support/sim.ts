// Runs inkrail-sim against a gateway, and compares each tag's glass with the gateway's label.
import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { PNG } from "pngjs";
import { Program, binary, stopAfter, waitFor } from "./process.js";

/** The panels that are modelled from their own datasheets. */
export const datasheetPanels = [
  "hink-e0154a139",
  "hink-e042a90",
  "hink-e075a41",
  "epd-7in5-hd",
  "epd-7in3-g",
];
export const allPanels = [...datasheetPanels, "bwr-2in13", "bwr-2in66", "bwr-2in9", "bwr-4in2", "bwr-7in5"];

export interface SimOptions {
  gateway: { url: string; tokenFile: string };
  /** How many tags of each panel. */
  tags?: Record<string, number>;
  accessPoints?: number;
  loss?: number;
  seed?: number;
  serial?: string;
  /** True unless said otherwise. */
  fastRefresh?: boolean;
  /** Any further flags. */
  args?: string[];
}

/** The fields that tests use most; docs/simulator.md has them all. */
export interface SimTag {
  id: string;
  panel: string;
  refreshes: number;
  refreshing: boolean;
  spoiled: boolean;
  refresh_started_at: string | null;
  refresh_ended_at: string | null;
  air_bytes_down: number;
  air_bytes_up: number;
  charge_uc: number;
  led: boolean;
  violations: string[];
  [field: string]: any;
}

/** The number of pixels in which two PNG files differ; Infinity if their sizes do. */
export function differingPixels(first: Buffer, second: Buffer): number {
  const [a, b] = [PNG.sync.read(first), PNG.sync.read(second)];
  if (a.width !== b.width || a.height !== b.height) return Number.POSITIVE_INFINITY;
  if (a.data.equals(b.data)) return 0;
  let count = 0;
  for (let at = 0; at < a.data.length; at += 4) {
    if (a.data.readUInt32LE(at) !== b.data.readUInt32LE(at)) count++;
  }
  return count;
}

async function fetchOk(url: string, init?: RequestInit): Promise<Response> {
  const response = await fetch(url, init);
  if (!response.ok)
    assert.fail(`${init?.method ?? "GET"} ${url}: ${response.status} ${await response.text()}`);
  return response;
}

export class Sim {
  url = "";
  readonly program: Program;
  private readonly gateway: SimOptions["gateway"];

  constructor(options: SimOptions) {
    const valued = {
      gateway: options.gateway.url,
      "token-file": options.gateway.tokenFile,
      listen: "127.0.0.1:0",
      "access-points": options.accessPoints,
      loss: options.loss,
      seed: options.seed,
      serial: options.serial,
    };
    this.gateway = options.gateway;
    this.program = new Program(binary("inkrail-sim"), [
      ...Object.entries(valued).flatMap(([flag, value]) =>
        value === undefined ? [] : [`--${flag}`, `${value}`],
      ),
      ...Object.entries(options.tags ?? {}).flatMap(([panel, count]) => ["--tags", `${panel}=${count}`]),
      ...(options.fastRefresh === false ? [] : ["--fast-refresh"]),
      ...(options.args ?? []),
    ]);
  }

  /** What it has written to standard error. */
  get log(): string {
    return this.program.stderr;
  }

  async ready(): Promise<this> {
    const { program } = this;
    await waitFor(
      "the simulator to start",
      () => program.stdout.includes("\n") || program.outcome !== undefined,
    );
    assert.equal(program.outcome, undefined, `the simulator did not start:\n${this.log}`);
    this.url = program.stdout.match(/http:\/\/[^/]+/)?.[0] ?? "";
    return this;
  }

  /** Fails on a sanitizer's report or an unclean exit. */
  async stop(): Promise<void> {
    await this.program.end("SIGTERM");
    assert.equal(this.program.outcome, 0, `the simulator did not stop cleanly:\n${this.log}`);
  }

  /** Any route of the simulator's API; fails on a problem. */
  async call(method: string, path: string, body?: unknown): Promise<any> {
    return (await fetchOk(this.url + path, { method, body: JSON.stringify(body) })).json();
  }

  async tags(): Promise<SimTag[]> {
    return (await this.call("GET", "/tags")).items;
  }

  tag(id: string): Promise<SimTag> {
    return this.call("GET", `/tags/${id}`);
  }

  patch(id: string, fields: Record<string, number | boolean>): Promise<SimTag> {
    return this.call("PATCH", `/tags/${id}`, fields);
  }

  /** Cuts the power now, or in the middle of a flash operation once that many others have finished. */
  powerCut(id: string, afterFlashOperations?: number): Promise<SimTag> {
    return this.call("POST", `/tags/${id}/power-cut`, { after_flash_operations: afterFlashOperations });
  }

  async accessPoints(): Promise<any[]> {
    return (await this.call("GET", "/access-points")).items;
  }

  switchAccessPoint(id: string, powered: boolean): Promise<any> {
    return this.call("PATCH", `/access-points/${id}`, { powered });
  }

  /** Sets loss, bursts and tampering. */
  air(fields: Record<string, number>): Promise<any> {
    return this.call("PATCH", "/air", fields);
  }

  stats(): Promise<any> {
    return this.call("GET", "/stats");
  }

  /** Polls a tag until `isReached`, and gives it as it was then. */
  waitForTag(id: string, isReached: (tag: SimTag) => boolean, limitMs?: number): Promise<SimTag> {
    const check = async () => {
      const tag = await this.tag(id);
      assert.ok(isReached(tag), JSON.stringify(tag));
      return tag;
    };
    return waitFor(`${isReached}`, check, limitMs);
  }

  async glass(id: string): Promise<Buffer> {
    return Buffer.from(await (await fetchOk(`${this.url}/tags/${id}/glass.png`)).arrayBuffer());
  }

  /** The picture that the gateway wants on that tag. */
  async label(id: string): Promise<Buffer> {
    const headers = { authorization: `Bearer ${readFileSync(this.gateway.tokenFile, "utf8").trim()}` };
    const response = await fetchOk(`${this.gateway.url}/api/v1/tags/${id}/label.png`, { headers });
    return Buffer.from(await response.arrayBuffer());
  }

  async glassEqualsLabel(id: string): Promise<boolean> {
    return differingPixels(await this.glass(id), await this.label(id)) === 0;
  }

  /** These tags, or all, show their labels pixel for pixel, and nothing in the store has a violation. */
  async assertShelfIsRight(ids?: string[]): Promise<void> {
    const tags = await this.tags();
    for (const node of [...tags, ...(await this.accessPoints())]) {
      assert.deepEqual(node.violations, [], `violations of ${node.id}`);
    }
    for (const id of ids ?? tags.map((tag) => tag.id)) {
      assert.equal(differingPixels(await this.glass(id), await this.label(id)), 0, `wrong pixels on ${id}`);
    }
  }
}

/** Resolves once the store is enrolled and running. It is stopped when `test` ends, or else by the caller. */
export async function startSim(
  options: SimOptions,
  test?: { after(cleanUp: () => Promise<void>): void },
): Promise<Sim> {
  const sim = await new Sim(options).ready();
  if (test) stopAfter(test, () => sim.stop());
  return sim;
}
