// The rules that docker/compose.yaml must keep. It reads the file, and so needs no Docker engine.
import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { test } from "node:test";

const yamlToJson = "import json, sys, yaml; json.dump(yaml.safe_load(sys.stdin), sys.stdout)";
const input = readFileSync("docker/compose.yaml");
const compose = JSON.parse(execFileSync("/usr/bin/python3", ["-c", yamlToJson], { input, encoding: "utf8" }));
const services = Object.entries<any>(compose.services);
const namesWhere = (holds: (service: any) => boolean) =>
  services.filter(([, service]) => holds(service)).map(([name]) => name);

test("one service builds the image, and every other that uses it waits for that and never pulls it", () => {
  assert.deepEqual(
    namesWhere((service) => service.build),
    ["image"],
  );
  const builder = compose.services.image;
  assert.equal(builder.profiles, undefined, "the build must be part of every profile");
  const users = services.filter(([, service]) => service !== builder && service.image === builder.image);
  assert.ok(users.some(([name]) => name === "gateway"));
  for (const [name, service] of users) {
    assert.equal(service.depends_on.image.condition, "service_completed_successfully", name);
    assert.equal(service.pull_policy, "never", name);
  }
});

test("every service is restarted but those that run one command and end", () => {
  assert.deepEqual(
    namesWhere((service) => service.restart !== "unless-stopped"),
    ["image", "office"],
  );
});
