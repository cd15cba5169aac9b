// A server on loopback that records the gateway's webhook calls.
import { once } from "node:events";
import { type IncomingHttpHeaders, createServer } from "node:http";
import type { AddressInfo } from "node:net";
import { text } from "node:stream/consumers";
import type { TestContext } from "node:test";
import { promisify } from "node:util";

export interface Call {
  path?: string;
  headers: IncomingHttpHeaders;
  body: string;
  status?: number;
  /** Answers a call that was left hanging. */
  answer(status: number): void;
}

/** `answer` gives the status for each call, or nothing to leave it hanging. */
export async function startReceiver(t: TestContext, answer: (call: Call) => number | undefined = () => 204) {
  const calls: Call[] = [];
  const server = createServer(async (request, response) => {
    // A gateway that is killed may leave its request unfinished.
    const body = await text(request).catch(() => undefined);
    if (body === undefined) return;
    const call: Call = {
      path: request.url,
      headers: request.headers,
      body,
      answer: (status) => response.writeHead(status, { Location: "/elsewhere" }).end(),
    };
    call.status = answer(call);
    calls.push(call);
    if (call.status) call.answer(call.status);
  }).listen(0, "127.0.0.1");
  await once(server, "listening");
  t.after(() => {
    server.close();
    server.closeAllConnections();
  });
  const connections = promisify(server.getConnections.bind(server));
  return { calls, connections, url: `http://127.0.0.1:${(server.address() as AddressInfo).port}/hook` };
}
