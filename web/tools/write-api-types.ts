// `npm run api-types`. It reads the files that the gateway serves as /openapi.json, so it needs no build.
import { readFileSync, readdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { API_TYPES_FILE, apiTypes } from "./api-types";

const FOLDER = "server/api/openapi";

const fragments = readdirSync(FOLDER).map((name) => JSON.parse(readFileSync(join(FOLDER, name), "utf8")));
const schemas = Object.assign({}, ...fragments.map((fragment) => fragment.components?.schemas));
writeFileSync(API_TYPES_FILE, await apiTypes(schemas));
