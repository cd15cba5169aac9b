// A client of the gateway's API that checks every response against /openapi.json.
import assert from "node:assert/strict";
import http from "node:http";
import https from "node:https";
import type { Description } from "./openapi.js";

export interface Reply {
  status: number;
  headers: http.IncomingHttpHeaders;
  /** Parsed when it is JSON, a string when it is other text, else the bytes. */
  body: any;
  bytes: Buffer;
}

export type Headers = Record<string, string>;

export interface Server {
  url: string;
  agent: http.Agent;
  description?: Description;
}

export interface Event {
  type: string;
  data: any;
}

/** Paths are below /api/v1, unless they start with "//": "//metrics" is /metrics. */
function targetOf(path: string): string {
  return path.startsWith("//") ? path.slice(1) : `/api/v1${path}`;
}

export class Api {
  constructor(
    private readonly server: Server,
    readonly headers: Headers,
  ) {}

  /** Gives the reply whatever its status. A string or Buffer is sent as it is, anything else as JSON. */
  async request(method: string, path: string, body?: unknown, headers: Headers = {}): Promise<Reply> {
    const response = await this.open(method, path, body, headers);
    const pieces: Buffer[] = [];
    for await (const piece of response) pieces.push(piece);
    const bytes = Buffer.concat(pieces);
    const status = response.statusCode ?? 0;
    const type = response.headers["content-type"]?.split(";")[0];
    let parsed: unknown = bytes;
    if (bytes.length > 0 && !response.headers["content-encoding"]) {
      if (type?.endsWith("json")) parsed = JSON.parse(bytes.toString());
      else if (type?.startsWith("text/")) parsed = bytes.toString();
    }
    if (method !== "HEAD") this.server.description?.check(method, targetOf(path), status, type, parsed);
    return { status, headers: response.headers, body: parsed, bytes };
  }

  /** These give the body, and throw unless the status is 2xx. */
  get = (path: string, headers?: Headers) => this.succeed("GET", path, undefined, headers);
  post = (path: string, body?: unknown, headers?: Headers) => this.succeed("POST", path, body, headers);
  put = (path: string, body?: unknown, headers?: Headers) => this.succeed("PUT", path, body, headers);
  patch = (path: string, body?: unknown, headers?: Headers) => this.succeed("PATCH", path, body, headers);
  delete = (path: string, headers?: Headers) => this.succeed("DELETE", path, undefined, headers);

  /** Every item of a list, over all its pages. */
  async list(path: string): Promise<any[]> {
    const items = [];
    const first = `${path}${path.includes("?") ? "&" : "?"}${path.includes("limit=") ? "" : "limit=1000"}`;
    for (let page = await this.get(first); ; page = await this.get(`${first}&after=${page.next}`)) {
      items.push(...page.items);
      if (page.next === null) return items;
    }
  }

  /** Asserts that the request is refused with this status and a `detail` that matches. */
  async refuses(
    status: number,
    detail: RegExp,
    method: string,
    path: string,
    body?: unknown,
    headers?: Headers,
  ) {
    const reply = await this.request(method, path, body, headers);
    assert.equal(
      reply.status,
      status,
      `${method} ${path} answered ${reply.status}: ${reply.bytes.subarray(0, 500)}`,
    );
    assert.match(reply.body.detail, detail);
    return reply;
  }

  /** Opens /events. `seen` grows as events arrive. */
  async events() {
    const response = await this.open("GET", "/events");
    assert.equal(response.statusCode, 200);
    const stream = { seen: [] as Event[], ended: false, close: () => response.destroy() };
    let rest = "";
    response.setEncoding("utf8").on("data", (text: string) => {
      const blocks = (rest + text).split("\n\n");
      rest = blocks.pop() ?? "";
      for (const block of blocks) {
        const [, type, data] = block.match(/^event: (.*)\ndata: (.*)$/) ?? [];
        if (type) stream.seen.push({ type, data: JSON.parse(data) });
      }
    });
    response.on("error", () => {});
    response.on("close", () => {
      stream.ended = true;
    });
    return stream;
  }

  /** Gives the response as soon as its headers arrive. */
  open(method: string, path: string, body?: unknown, headers: Headers = {}): Promise<http.IncomingMessage> {
    const isJson = body !== undefined && typeof body !== "string" && !(body instanceof Uint8Array);
    const data = isJson ? JSON.stringify(body) : (body as string | Uint8Array | undefined);
    const all = {
      ...(isJson && { "Content-Type": "application/json" }),
      ...(data !== undefined &&
        !headers["Transfer-Encoding"] && { "Content-Length": Buffer.byteLength(data) }),
      ...this.headers,
      ...headers,
    };
    // Given a URL as well, Node 18's https would take the path from that.
    const { protocol, hostname, port } = new URL(this.server.url);
    const { request } = protocol === "https:" ? https : http;
    return new Promise((done, failed) => {
      request({ hostname, port, method, path: targetOf(path), agent: this.server.agent, headers: all }, done)
        .on("error", failed)
        .end(data);
    });
  }

  private async succeed(method: string, path: string, body: unknown, headers?: Headers): Promise<any> {
    const reply = await this.request(method, path, body, headers);
    if (reply.status >= 300) assert.fail(`${method} ${path} answered ${reply.status}: ${reply.bytes}`);
    return reply.body;
  }
}
