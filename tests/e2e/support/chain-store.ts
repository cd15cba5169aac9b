// What the tests of a store's line, its status and NATS's restores share.
import assert from "node:assert/strict";
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import type { TestContext } from "node:test";
import { type Gateway, freePort, startGateway, temporaryFolder, waitFor } from "./gateway.js";
import { NatsServer, Office } from "./nats.js";

/** A server that is killed when the test ends. */
export async function startNats(t: TestContext, args: string[] = [], env = {}): Promise<NatsServer> {
  const nats = await new NatsServer(await freePort(), args, env).start();
  t.after(() => nats.kill());
  return nats;
}

export function joinChain(t: TestContext, url: string, store: string, ...args: string[]): Promise<Gateway> {
  return startGateway(t, { args: ["--nats", url, "--store", store, ...args] });
}

/** Head office, with its wall clock moved by this much. */
export function officeAt(url: string, offsetMs: number): Office {
  const clock = join(temporaryFolder(), "clock");
  writeFileSync(clock, new BigInt64Array([BigInt(offsetMs)]));
  return new Office(url, [], { INKRAIL_TEST_CLOCK: clock });
}

/** Waits until GET /chain has these members, which may be patterns, and gives its answer. */
export function chainState(gateway: Gateway, members: Record<string, unknown>): Promise<any> {
  return waitFor(`the chain's state to be ${JSON.stringify(members)}`, async () => {
    const state = await gateway.api.get("/chain");
    for (const [name, wanted] of Object.entries(members)) {
      if (wanted instanceof RegExp) assert.match(state[name], wanted);
      else assert.equal(state[name], wanted, JSON.stringify(state));
    }
    return state;
  });
}
