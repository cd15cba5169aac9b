// Turns the schemas of the gateway's OpenAPI document into the dashboard's TypeScript types.
import openapiTS, { type SchemaObject, astToString } from "openapi-typescript";
import ts from "typescript";

export const API_TYPES_FILE = "web/src/api/schemas.ts";

const HEADER = "// Generated from server/api/openapi/ by `npm run api-types`. Do not edit.\n";

/** Intl.NumberFormat accepts a string only if its type says that it holds a number. */
function decimalType({ format, type }: SchemaObject): ts.TypeNode | undefined {
  if (format !== "decimal") return undefined;
  return ts.factory.createTypeReferenceNode(type?.includes("null") ? "`${number}` | null" : "`${number}`");
}

/** The text of API_TYPES_FILE: a type for each schema, under the schema's name. */
export async function apiTypes(schemas: Record<string, SchemaObject>): Promise<string> {
  const document = { openapi: "3.1.0", info: { title: "Inkrail", version: "" }, components: { schemas } };
  const options = {
    alphabetize: true,
    rootTypes: true,
    rootTypesNoSchemaPrefix: true,
    transform: decimalType,
  };
  return HEADER + astToString(await openapiTS(document, options));
}
