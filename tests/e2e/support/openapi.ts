// Checks responses and webhook calls against the gateway's own /openapi.json.
import assert from "node:assert/strict";
import { Ajv2020 } from "ajv/dist/2020.js";

const formats = { "date-time": /^\d{4}-\d\d-\d\dT\d\d:\d\d:\d\d(\.\d+)?(Z|[+-]\d\d:\d\d)$/ };

export interface Operation {
  method: string;
  path: string;
  definition: any;
}

function pointer(...steps: string[]): string {
  return steps.map((step) => `/${encodeURIComponent(step.replaceAll("/", "~1"))}`).join("");
}

export class Description {
  readonly operations: Operation[] = [];
  private readonly ajv = new Ajv2020({ strict: false, formats, logger: false, validateSchema: false });
  private readonly checks = new Map<string, any>();

  constructor(readonly document: any) {
    this.ajv.addSchema(document, "openapi");
    for (const [path, item] of Object.entries<any>(document.paths)) {
      for (const method of ["get", "post", "put", "patch", "delete"]) {
        if (item[method])
          this.operations.push({ method: method.toUpperCase(), path, definition: item[method] });
      }
    }
    // A literal segment wins over a parameter, and "{" sorts after every letter.
    this.operations.sort((a, b) => (a.path < b.path ? -1 : 1));
  }

  find(method: string, target: string): Operation | undefined {
    const segments = target.split("?")[0].split("/");
    return this.operations.find((operation) => {
      const wanted = operation.path.split("/");
      const fits = (part: string, i: number) => (part.startsWith("{") ? segments[i] : part === segments[i]);
      return operation.method === method && wanted.length === segments.length && wanted.every(fits);
    });
  }

  /** Throws unless the description allows this response. */
  check(method: string, target: string, status: number, type: string | undefined, body: unknown): void {
    const complain = (cause: string) => {
      throw new Error(`${method} ${target} answered ${status}, against /openapi.json: ${cause}`);
    };
    const operation = this.find(method, target);
    let place = "#/components/responses/Problem";
    if (operation?.definition.responses[status]) {
      const response = operation.definition.responses[status];
      place =
        response.$ref ??
        `#${pointer("paths", operation.path, method.toLowerCase(), "responses", `${status}`)}`;
    } else if (status < 400) {
      if (!operation && !target.startsWith("/api/")) return; // The dashboard's files and deep links.
      complain("no such response is described");
    }

    const { content } = this.resolve(place);
    if (type ? !content?.[type] : content) complain(`a body of type ${type} is not what is described`);
    if (!type?.endsWith("json")) return;
    const validate = this.compile(`${place}${pointer("content", type, "schema")}`);
    if (!validate(body))
      complain(`${JSON.stringify(validate.errors)} in ${JSON.stringify(body).slice(0, 2000)}`);
  }

  /** Throws unless the document allows this call of a webhook. */
  checkWebhookCall(headers: Record<string, unknown>, event: { type: string }): void {
    const call = `#${pointer("webhooks", event.type, "post")}`;
    assert.ok(this.resolve(call), `the webhook ${event.type} is not described`);
    for (const { $ref } of this.resolve(call).parameters) {
      const { name } = this.resolve($ref);
      assert.ok(headers[name], `${event.type} came without the header ${name}`);
    }
    const validate = this.compile(
      `${call}${pointer("requestBody", "content", "application/json", "schema")}`,
    );
    assert.ok(validate(event), `${JSON.stringify(validate.errors)} in ${JSON.stringify(event)}`);
  }

  resolve(reference: string): any {
    const steps = reference.split("/").slice(1);
    return steps.reduce(
      (node, step) => node?.[decodeURIComponent(step).replaceAll("~1", "/")],
      this.document,
    );
  }

  private compile(reference: string) {
    if (!this.checks.has(reference))
      this.checks.set(reference, this.ajv.compile({ $ref: `openapi${reference}` }));
    return this.checks.get(reference);
  }
}
