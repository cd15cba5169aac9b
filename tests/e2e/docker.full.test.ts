// Builds the real Dockerfile with no Docker engine and no image registry.
import assert from "node:assert/strict";
import { execFileSync, spawnSync } from "node:child_process";
import { existsSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { assertDemoChangesAPrice } from "./support/demo.js";
import { Program, freePort, temporaryFolder, waitFor } from "./support/process.js";

const run = (command, ...args) =>
  execFileSync(command, args, { encoding: "utf8", maxBuffer: 1 << 28 }).trim();
const folder = temporaryFolder();
const storage = [
  "--storage-driver",
  "vfs",
  "--root",
  join(folder, "images"),
  "--runroot",
  join(folder, "run"),
];
const buildah = (...args) => run("buildah", ...storage, ...args);
Object.assign(process.env, { BUILDAH_ISOLATION: "chroot", BUILDAH_FORMAT: "docker" });

/** A minimal Debian 12 that fetches packages from where this computer does, and trusts what it trusts. */
function makeBaseImage() {
  // Ubuntu has no Debian mirror. Given none, mmdebstrap uses its default.
  const mirrors = run("apt-get", "indextargets", "--format", "$(REPO_URI)", "Label: Debian")
    .split("\n", 1)
    .filter(Boolean);
  const archive = join(folder, "base.tar");
  run("mmdebstrap", "--variant=minbase", "--include=ca-certificates", "bookworm", archive, ...mirrors);
  const base = buildah("from", "scratch");
  buildah("add", base, archive, "/");
  const certificates = "/etc/ssl/certs/ca-certificates.crt";
  buildah("copy", base, certificates, "/etc/ssl/host.crt");
  const settings = [
    "NODE_EXTRA_CA_CERTS=/etc/ssl/host.crt",
    `npm_config_registry=${run("npm", "config", "get", "registry")}`,
  ];
  buildah("config", ...settings.flatMap((setting) => ["--env", setting]), base);
  buildah("commit", "--rm", base, "localhost/base");
}

const skip = process.getuid?.() !== 0 && "building an image without an engine needs root";

test(
  "the image runs as a user, passes its health check, and takes a price to the glass",
  { skip },
  async (t) => {
    makeBaseImage();
    buildah(
      "bud",
      "--build-arg",
      "BASE_IMAGE=localhost/base",
      "-f",
      "docker/Dockerfile",
      "-t",
      "localhost/inkrail",
      ".",
    );
    const { config } = JSON.parse(buildah("inspect", "--type", "image", "localhost/inkrail")).Docker;
    assert.deepEqual(Object.keys(config.Volumes), ["/var/lib/inkrail"]);
    const container = buildah("from", "localhost/inkrail");
    assert.equal(buildah("run", container, "id", "-u"), "10001");
    const root = buildah("mount", container);
    for (const tool of ["cc", "gcc", "cmake", "node"])
      assert.ok(!existsSync(join(root, "usr/bin", tool)), tool);

    const onLoopback = [`INKRAIL_LISTEN=127.0.0.1:${await freePort()}`, "INKRAIL_LINK_LISTEN=127.0.0.1:0"];
    const inside = (...command) => [...storage, "run", container, "env", ...onLoopback, ...command];
    const start = (...command) => {
      // Buildah does not pass signals on, so the shell inside says whom to send them to.
      const program = new Program(
        "buildah",
        inside("sh", "-c", 'echo "pid $$"; exec "$@"', "sh", ...command),
      );
      t.after(async () => {
        process.kill(Number(/pid (\d+)/.exec(program.stdout)?.[1]), "SIGTERM");
        await program.ended;
      });
      return program;
    };
    const isHealthy = () => spawnSync("buildah", inside("sh", "-c", config.Healthcheck.Test[1])).status === 0;
    assert.ok(!isHealthy());
    start(...config.Entrypoint, ...config.Cmd);
    await waitFor("the health check", isHealthy);
    await assertDemoChangesAPrice(start("/usr/share/inkrail/examples/demo", "0", "0"));
  },
);
