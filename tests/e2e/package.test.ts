// The package and the installation, made from the optimised build.
import assert from "node:assert/strict";
import { execFileSync, spawnSync } from "node:child_process";
import { chmodSync, existsSync, readFileSync, readdirSync, statSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { assertDemoChangesAPrice } from "./support/demo.js";
import { Program, temporaryFolder } from "./support/process.js";

const run = (command, ...args) => execFileSync(command, args, { encoding: "utf8" });

const folder = temporaryFolder();
run("cpack", "--config", "build/CPackConfig.cmake", "-B", folder);
const deb = join(folder, readdirSync(folder).find((name) => name.endsWith(".deb")) as string);
const unpacked = join(folder, "unpacked");
run("dpkg-deb", "--raw-extract", deb, unpacked);
const usr = join(unpacked, "usr");

test("the Debian package names what it needs, and its programs work without the checkout", async (t) => {
  const depends = run("dpkg-deb", "--field", deb, "Depends");
  for (const needed of [/libsqlite3/, /libicu/, /libmbedtls/, /libmicrohttpd/, /fonts-inter/, /tzdata/])
    assert.match(depends, needed);
  assert.doesNotMatch(depends, /-dev\b|asan|nodejs/);

  for (const program of ["inkrail", "inkrail-sim"]) {
    assert.ok(
      !readFileSync(join(usr, "bin", program)).includes(`${process.cwd()}/`),
      `${program} names the checkout`,
    );
  }
  assert.ok(existsSync(join(usr, "share/inkrail/firmware/tag-nrf52dk.hex")));
  const manual = spawnSync("man", ["--warnings", "-l", join(usr, "share/man/man1/inkrail.1.gz")], {
    encoding: "utf8",
  });
  assert.equal(manual.stderr, "");
  assert.match(manual.stdout, /provision.*--panel.*serve.*--link-listen/s);

  const demo = new Program("env", ["-C", "/", join(usr, "share/inkrail/examples/demo"), "0", "0"], {
    env: { PATH: `${usr}/bin:/usr/bin:/bin` },
  });
  t.after(() => demo.end("SIGTERM"));
  await assertDemoChangesAPrice(demo);
});

test("every link in the installed manual leads to a file", () => {
  const folder = join(usr, "share/doc/inkrail");
  const links = readdirSync(folder)
    .filter((name) => name.endsWith(".md"))
    .flatMap((name) => [...readFileSync(join(folder, name), "utf8").matchAll(/\]\((?!https?:)([^)#]+)/g)])
    .map((match) => match[1]);
  assert.ok(links.includes("SECURITY.md") && links.includes("nginx.conf"));
  assert.deepEqual(
    links.filter((link) => !existsSync(join(folder, link))),
    [],
  );
});

test("lintian finds no error in the package", () => {
  const { status, stdout, stderr } = spawnSync("lintian", ["--no-cfg", "--fail-on", "error", deb], {
    encoding: "utf8",
  });
  assert.equal(status, 0, stdout + stderr);
});

test("the programs are hardened", () => {
  const marks = {
    "a position-independent program": /\(FLAGS_1\).* PIE/,
    "read-only relocations": /GNU_RELRO/,
    "symbols bound at the start": /\(FLAGS\).* BIND_NOW/,
    "a stack that cannot be executed": /GNU_STACK.* RW +0x/,
    "stack canaries": / __stack_chk_fail@/,
    "checked library calls": / __v?snprintf_chk@/,
  };
  for (const program of ["inkrail", "inkrail-sim"]) {
    const elf = run("readelf", "--wide", "--segments", "--dynamic", "--dyn-syms", join(usr, "bin", program));
    for (const [what, mark] of Object.entries(marks)) assert.ok(mark.test(elf), `${program} lacks ${what}`);
  }
});

/** Runs the package's postinst with `defaults` as /etc/default. Its other changes end with its mount namespace. */
function configure(defaults: string, previousVersion: string) {
  const script = `
    mount -t tmpfs none /run
    cp -a /etc /run/etc
    mount --bind /run/etc /etc
    mount --bind "$1" /etc/default
    mount -t tmpfs none /var/lib
    mount -t tmpfs none /var/log
    mount --bind "$2/usr/share" /usr/share
    mkdir -p /etc/systemd/system
    cp "$2/usr/lib/systemd/system/inkrail.service" /etc/systemd/system
    "$2/DEBIAN/postinst" configure "$3"`;
  execFileSync("unshare", ["--mount", "sh", "-ec", script, "sh", defaults, unpacked, previousVersion], {
    stdio: "pipe",
  });
}

const canMount = spawnSync("unshare", ["--mount", "mount", "-t", "tmpfs", "none", "/run"]).status === 0;
const asInstaller = { skip: !canMount && "needs root, and the right to mount" };
const permissions = (file: string) => (statSync(file).mode & 0o777).toString(8);

test("a new installation's settings are for root alone", asInstaller, () => {
  const defaults = temporaryFolder();
  configure(defaults, "");
  const settings = join(defaults, "inkrail");
  assert.equal(permissions(settings), "600");
  assert.equal(statSync(settings).uid, 0);
  assert.equal(readFileSync(settings, "utf8"), readFileSync("packaging/inkrail.default", "utf8"));
});

test("an upgrade from release 1 keeps the settings and hides them from other users", asInstaller, () => {
  const defaults = temporaryFolder();
  const settings = join(defaults, "inkrail");
  const edited = "INKRAIL_NATS=nats://101:secret@127.0.0.1:4222\n";
  writeFileSync(settings, edited);
  chmodSync(settings, 0o644); // As release 1 installed it.
  configure(defaults, "0.1.0");
  assert.equal(permissions(settings), "640");
  assert.equal(readFileSync(settings, "utf8"), edited);
});

test("cmake --install gives a service that systemd finds valid and well confined", () => {
  const prefix = temporaryFolder();
  run("cmake", "--install", "build", "--prefix", prefix);
  assert.match(run(join(prefix, "bin/inkrail"), "--version"), /\d+\.\d+/);
  const unit = join(prefix, "lib/systemd/system/inkrail.service");
  // systemd scores exposure from 0 to 100. A service with no confinement scores 96.
  const analysis = spawnSync("systemd-analyze", ["security", "--offline=yes", "--threshold=20", unit], {
    encoding: "utf8",
  });
  assert.equal(analysis.status, 0, analysis.stdout + analysis.stderr);
  assert.doesNotMatch(analysis.stderr, /inkrail\.service/);
});
