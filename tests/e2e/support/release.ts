// Constants shared by make-release-database.ts and the tests that open its database.
import { createHash } from "node:crypto";
import { PNG } from "pngjs";

/** The simulated store whose keys are in the database. */
export const releaseStore = { seed: 1, tags: { "hink-e0154a139": 1, "bwr-2in9": 2 } };

/** The gateway's clock while the database was made. */
export const madeAt = "2026-03-02T09:00:00Z";

export const staff = { name: "night-shift", password: "only for this fixture" };

/** The same for equal pictures, however their PNG files are packed. */
export function pixelHash(file: Buffer): string {
  return createHash("sha256").update(PNG.sync.read(file).data).digest("hex");
}
