// The dashboard and the gateway each list the dashboard's pages, and the radio's channels. These tests keep the
// lists equal.
import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { test } from "node:test";
import { startGateway } from "./support/gateway.js";

function itemsIn(file: string, part: RegExp, item: RegExp): string[] {
  const text = readFileSync(file, "utf8").match(part)?.[0] ?? assert.fail(`${file} has no ${part}`);
  return [...text.matchAll(item)].map((match) => match[1]);
}

const dashboardPages = [
  ...itemsIn("web/src/shell/routes.tsx", /const ROUTES.*?\n\};/s, /"(\/[^"]*)":/g),
  // The first administrator's page is shown before there is a session, so it is not among the routes.
  ...itemsIn("web/src/shell/app.tsx", /.*/s, /pathname [!=]== "(\/[^"]*)"/g),
];

test("the gateway lists exactly the dashboard's pages", () => {
  const served = itemsIn("server/api/routes/dashboard_routes.c", /pages\[\] = \{.*?\};/s, /"([^"]*)"/g);
  assert.ok(served.includes("/products/*"));
  assert.deepEqual(served.sort(), [...new Set(dashboardPages)].sort());
});

test("the dashboard offers the channels that tags search", () => {
  const searched = itemsIn("proto/air/radio.h", /define AIR_DEFAULT_CHANNELS .*/, /(\d+)/g);
  assert.equal(searched.length, 4);
  assert.deepEqual(
    itemsIn("web/src/pages/settings/access-points.tsx", /SEARCHED_CHANNELS = .*/, /(\d+)/g),
    searched,
  );
});

test("a page or a file is served, and any other path is a 404", async (t) => {
  const gateway = await startGateway(t);
  const anyone = gateway.client();
  const html = await anyone.get("//");

  for (const page of dashboardPages) {
    const path = page.replace("*", "a.b%2Fc");
    for (const ending of ["", "?next=/a/b", "/"])
      assert.equal(await anyone.get(`/${path}${ending}`), html, path);
  }
  for (const file of ["index.html", "app.js", "app.css", "icon.svg", "manifest.webmanifest"]) {
    assert.equal((await anyone.request("GET", `//${file}`)).status, 200, file);
  }

  const unknown = ["/nothing", "/app.jsx", "/product", "/productsx", "/link/1", "/products/1/2", "/tags/%ff"];
  for (const path of [...unknown, "/healthz/more", "/api", "/v1/products"]) {
    await anyone.refuses(404, /no such/, "GET", `/${path}`);
    await gateway.api.refuses(404, /no such/, "POST", `/${path}`, {});
    assert.equal((await anyone.request("HEAD", `/${path}`)).status, 404);
  }
  await gateway.api.refuses(405, /takes GET, not POST/, "POST", "//products", {});

  await t.test("a browser gets the dashboard with its 404, to say so and to lead back", async () => {
    const { etag = "" } = (await anyone.request("GET", "//")).headers;
    const headers = { Accept: "text/html,*/*;q=0.8", "If-None-Match": etag };
    const response = await anyone.open("GET", "//nothing", undefined, headers);
    let body = "";
    for await (const piece of response) body += piece;
    assert.deepEqual([response.statusCode, body], [404, html]);
  });
});
