import { announceChange } from "./changes";
import type { Page } from "./schemas";

export const API_ROOT = "/api/v1";

/** The largest `limit` that the gateway accepts. */
export const MAX_PAGE_SIZE = 1000;

export type List<T> = Page & { items: T[] };

export type QueryValues = Record<string, string | number | null | undefined>;

/** A refusal by the gateway, with its problem document; `status` is 0 when there was no answer. */
export class ApiError extends Error {
  constructor(
    readonly status: number,
    message: string,
    readonly problem: Record<string, unknown> = {},
  ) {
    super(message);
  }
}

/** Builds a path with each value encoded as one segment: path`/products/${sku}`. */
export function path(parts: TemplateStringsArray, ...segments: (string | number)[]): string {
  return String.raw(parts, ...segments.map(encodeURIComponent));
}

/** Appends the values that are not null or undefined as a query. */
export function withQuery(base: string, values: QueryValues): string {
  const query = new URLSearchParams();
  for (const [name, value] of Object.entries(values)) {
    if (value != null) query.set(name, String(value));
  }
  const text = query.toString();
  return text ? `${base}?${text}` : base;
}

interface RequestOptions {
  /** A Blob is sent as it is, anything else as JSON. */
  body?: unknown;
  headers?: Record<string, string>;
  signal?: AbortSignal;
}

async function refusal(response: Response): Promise<ApiError> {
  const problem: Record<string, unknown> = await response.json().catch(() => ({}));
  const detail = typeof problem.detail === "string" ? problem.detail : null;
  return new ApiError(response.status, detail ?? `The gateway answered ${response.status}.`, problem);
}

/** Resolves to a successful response, or throws an ApiError. */
export async function request(method: string, url: string, options: RequestOptions = {}): Promise<Response> {
  const { body, signal } = options;
  const isJson = body !== undefined && !(body instanceof Blob);
  const response = await fetch(API_ROOT + url, {
    method,
    signal,
    body: isJson ? JSON.stringify(body) : body,
    headers: {
      // Another site's page cannot send this header, which is how the gateway tells our writes from theirs.
      "X-Requested-With": "inkrail",
      "Content-Type": isJson ? "application/json" : "application/octet-stream",
      ...options.headers,
    },
  }).catch((cause: unknown) => {
    throw signal?.aborted ? cause : new ApiError(0, "The gateway cannot be reached.");
  });
  if (response.ok) return response;
  if (response.status === 401 && url !== "/session") announceChange("session");
  throw await refusal(response);
}

export async function read<T>(url: string, signal?: AbortSignal): Promise<T> {
  return (await request("GET", url, { signal })).json();
}

/** Every item of a list, over all its pages. */
export async function readAll<T>(url: string, filters: QueryValues): Promise<T[]> {
  const items: T[] = [];
  let after: string | null = null;
  do {
    const page: List<T> = await read(withQuery(url, { ...filters, limit: MAX_PAGE_SIZE, after }));
    items.push(...page.items);
    after = page.next;
  } while (after);
  return items;
}

/** Sends a write, then makes every query read again. It does so after a refusal too, which stale data may cause. */
export async function write<T = unknown>(
  method: "POST" | "PUT" | "PATCH" | "DELETE",
  url: string,
  body?: unknown,
  headers?: Record<string, string>,
): Promise<T> {
  try {
    const response = await request(method, url, { body, headers });
    return JSON.parse((await response.text()) || "null");
  } finally {
    announceChange("everything");
  }
}

export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}
