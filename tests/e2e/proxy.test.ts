// The gateway behind a reverse proxy. Clients differ by their source address within 127.0.0.0/8.
import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { once } from "node:events";
import { existsSync, readFileSync, writeFileSync } from "node:fs";
import http from "node:http";
import https from "node:https";
import { connect } from "node:net";
import { join, resolve } from "node:path";
import { test } from "node:test";
import {
  Api,
  Program,
  freePort,
  inkrail,
  startGateway,
  temporaryFolder,
  waitFor,
} from "./support/gateway.js";
import { RawClient } from "./support/raw-client.js";
import { metric } from "./support/shop.js";

const ana = { name: "ana", password: "correct horse" };
const guess = { name: "ana", password: "a wrong guess" };
const from = (address: string) => ({ "X-Forwarded-For": address });

/** Guesses until it is refused, under a new forged address each time. */
async function guessUntilRefused(client: Api, suffix = ""): Promise<void> {
  for (let attempt = 1; attempt <= 20; attempt++) {
    const { status } = await client.request("POST", "/session", guess, from(`192.0.2.${attempt}${suffix}`));
    if (status === 429) return;
    assert.equal(status, 401);
  }
  assert.fail("the guesses were never limited");
}

test("X-Forwarded-For is believed only from a trusted proxy, and only its last entries", async (t) => {
  const args = ["--trusted-proxy", "::1", "--trusted-proxy", "127.0.0.0/31"];
  const gateway = await startGateway(t, { args });
  await gateway.api.post("/users", { ...ana, role: "admin" });

  const proxy = gateway.client();
  await guessUntilRefused(proxy, ", 198.51.100.1");
  await proxy.post("/session", ana, from("198.51.100.1, 198.51.100.2"));

  const stranger = new Api({ url: gateway.url, agent: new http.Agent({ localAddress: "127.0.0.2" }) }, {});
  await guessUntilRefused(stranger);

  const twoLines = await RawClient.connect(gateway);
  const body = JSON.stringify(guess);
  const headers = ["X-Forwarded-For: 192.0.2.99", "x-forwarded-for: 2001:DB8::7"];
  twoLines.send(twoLines.head("POST", "/api/v1/session", ...headers, `Content-Length: ${body.length}`), body);
  assert.equal(await twoLines.status(), 401);
  twoLines.socket.destroy();

  await waitFor("the log", () => gateway.log.includes("client=2001:db8::7"));
  const logged = [...gateway.log.matchAll(/"wrong name or password" client=(\S+)/g)].map((match) => match[1]);
  assert.deepEqual([...new Set(logged)], ["198.51.100.1", "127.0.0.2", "2001:db8::7"]);
});

test("without the flag the header is ignored", async (t) => {
  const gateway = await startGateway(t);
  await guessUntilRefused(gateway.client());
  assert.doesNotMatch(gateway.log, /192\.0\.2/);
});

test("a wrong --trusted-proxy is explained", async () => {
  const causes = { nginx: /not an IP address/, "10.0.0.0/33": /from 0 to 32/, "10.0.0.5/8": /first address/ };
  for (const [value, cause] of Object.entries(causes)) {
    const { code, stderr } = await inkrail(["serve", "--data", temporaryFolder(), "--trusted-proxy", value]);
    assert.equal(code, 2);
    assert.match(stderr, /--trusted-proxy: /);
    assert.match(stderr, cause);
  }
});

// Installing Debian's package would start a web server on port 80, so an unpacked one will do.
const nginx = [resolve("build-nginx/usr/sbin/nginx"), "/usr/sbin/nginx"].find(existsSync);

/** The example with only its addresses and file names changed. */
function exampleSite(replacements: Record<string, string>): string {
  let site = readFileSync("examples/nginx.conf", "utf8");
  for (const [original, replacement] of Object.entries(replacements)) {
    assert.ok(site.includes(original), `the example no longer has ${original}`);
    site = site.replaceAll(original, replacement);
  }
  return site;
}

async function startNginx(gatewayUrl: string) {
  const folder = temporaryFolder();
  const port = await freePort();
  const certificate = "req -x509 -newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes -subj /CN=proxy";
  const rest = "-addext subjectAltName=IP:127.0.0.1 -keyout key.pem -out fullchain.pem";
  execFileSync("openssl", `${certificate} ${rest}`.split(" "), { cwd: folder, stdio: "ignore" });

  const site = exampleSite({
    "listen 443": `listen 127.0.0.1:${port}`,
    "/etc/ssl/inkrail": folder,
    "http://127.0.0.1:8080": gatewayUrl,
  });
  const paths = ["client_body", "proxy", "fastcgi", "uwsgi", "scgi"].map(
    (kind) => `${kind}_temp_path ${join(folder, kind)};`,
  );
  const file = join(folder, "nginx.conf");
  const main = `daemon off; master_process off; pid ${join(folder, "pid")}; events {}`;
  writeFileSync(file, `${main}\nhttp { access_log off; ${paths.join(" ")}\n${site}}`);

  const program = new Program(nginx ?? assert.fail(), ["-e", "stderr", "-p", folder, "-c", file]);
  await waitFor("nginx to listen", async () => {
    if (program.outcome !== undefined) throw new Error(program.stderr);
    const socket = connect(port, "127.0.0.1");
    const connected = await once(socket, "connect").catch(() => false);
    socket.destroy();
    return connected;
  });
  const ca = readFileSync(join(folder, "fullchain.pem"));
  const client = (localAddress: string, headers = {}) =>
    new Api({ url: `https://127.0.0.1:${port}`, agent: new https.Agent({ ca, localAddress }) }, headers);
  return { client, stop: () => program.end("SIGTERM") };
}

test("examples/nginx.conf works with a real nginx", { skip: !nginx && "there is no nginx" }, async (t) => {
  const gateway = await startGateway(t, { args: ["--trusted-proxy", "127.0.0.1"] });
  const proxy = await startNginx(gateway.url);
  t.after(proxy.stop);
  const api = proxy.client("127.0.0.4", gateway.api.headers);

  await t.test("one client's guesses do not lock the user out, and the cookie is Secure", async () => {
    await api.post("/users", { ...ana, role: "admin" });
    await guessUntilRefused(proxy.client("127.0.0.2"));
    const { status, headers } = await proxy.client("127.0.0.3").request("POST", "/session", ana);
    assert.equal(status, 200);
    assert.match(headers["set-cookie"]?.[0] ?? "", /; Secure$/);
    await waitFor("the log", () => gateway.log.includes('"wrong name or password" client=127.0.0.2'));
  });

  await t.test(
    "an encoded slash stays in its SKU, and an event arrives while its stream is open",
    async () => {
      const events = await api.events();
      assert.equal((await api.put("/products/a%2Fb", { name: "Tea", price: "1.99" })).sku, "a/b");
      await waitFor("the event", () => events.seen.some(({ type }) => type === "products.changed"));
      assert.equal(events.ended, false);
      events.close();
    },
  );

  await t.test("a long poll waits for its update, and nginx would wait longer than the longest", async () => {
    const id = "1".repeat(16);
    const { update } = await api.post("/tags", [{ id, key: "ab".repeat(16), panel: "bwr-2in9", sku: "a/b" }]);
    const poll = api.get(`/updates/${update}?wait=600`);
    await waitFor("the poll to wait", async () => (await metric(gateway, "http_requests_waiting")) === 1);
    await api.delete(`/tags/${id}`);
    assert.equal((await poll).done, true);
    assert.ok(Number(exampleSite({}).match(/proxy_read_timeout (\d+)s;/)?.[1]) > 600);
  });

  await t.test("a file past nginx's default of 1 MiB goes up, and an export comes down", async () => {
    const rows = Array.from({ length: 2000 }, (_, n) => `p${n},Tea ${n},1.99,${"x".repeat(2000)}\n`);
    const file = `sku,name,price,remark\n${rows.join("")}`;
    assert.equal((await api.post("/imports", file)).created, 2000);
    assert.equal((await api.post("/imports", file, { "Transfer-Encoding": "chunked" })).unchanged, 2000);
    assert.equal(await api.get("/exports/products.csv"), await gateway.api.get("/exports/products.csv"));

    const largest = Math.max(
      ...(gateway.description ?? assert.fail()).operations.map(
        ({ definition }) => definition["x-body-limit"] ?? 0,
      ),
    );
    assert.equal(Number(exampleSite({}).match(/client_max_body_size (\d+)m;/)?.[1]) * 2 ** 20, largest);
  });
});
