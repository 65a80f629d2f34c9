import { language, messages } from "./messages.ts";

const t = messages({
  unreachable: ["The server cannot be reached.", "サーバーに接続できません。"],
});

/** A refusal from the server. The message is its `detail`; status 0 means that there was no answer. */
export class ApiError extends Error {
  readonly status: number;
  /** The whole problem document. */
  readonly problem: Readonly<Record<string, unknown>>;

  constructor(status: number, problem: Readonly<Record<string, unknown>>) {
    super(String(problem.detail));
    this.status = status;
    this.problem = problem;
  }
}

/** How to ask. With a `body`, which is sent as JSON unless it is a file, the method defaults to POST. */
export interface ApiOptions {
  readonly method?: string;
  readonly body?: unknown;
  readonly query?: Readonly<Record<string, string | number | undefined>>;
  readonly signal?: AbortSignal;
}

/** A path with those of the parameters that have a value. Colons stay, so that times can be read. */
export function withQuery(path: string, query: ApiOptions["query"] = {}): string {
  const pairs = Object.entries(query).filter(([, value]) => value !== undefined)
    .map(([name, value]) => `${name}=${encodeURIComponent(value!).replaceAll("%3A", ":")}`);
  return pairs.length === 0 ? path : `${path}${path.includes("?") ? "&" : "?"}${pairs.join("&")}`;
}

/** The JSON of an answer, with each error that the server has translated in place of its English. */
async function translatedJson<T>(response: Response): Promise<T> {
  const text = await response.text();
  if (!text.includes('"local_')) return JSON.parse(text);
  return JSON.parse(text, function (name, value) {
    return this[`local_${name}`] ?? value;
  });
}

/** A successful response, or an `ApiError`. A 401 or 423 is also announced on `window` as `aircheck:unauthorized`. */
export async function request(
  path: string,
  { method, body, query, signal }: ApiOptions = {},
): Promise<Response> {
  const hasBody = body !== undefined;
  const isJson = hasBody && !(body instanceof Blob);
  const response = await fetch(withQuery(path, query), {
    method: method ?? (hasBody ? "POST" : "GET"),
    headers: {
      Accept: "application/json",
      "Accept-Language": language,
      ...isJson && { "Content-Type": "application/json" },
    },
    body: isJson ? JSON.stringify(body) : body as Blob | undefined,
    signal,
  }).catch((error) => {
    throw signal?.aborted ? error : new ApiError(0, { detail: t.unreachable });
  });
  if (response.ok) return response;
  if (response.status === 401 || response.status === 423) dispatchEvent(new Event("aircheck:unauthorized"));
  // A proxy in between answers in its own way.
  const isProblem = response.headers.get("Content-Type")?.includes("json");
  const problem = isProblem ? await translatedJson<object>(response) : {};
  throw new ApiError(response.status, { detail: `${response.status} ${response.statusText}`, ...problem });
}

/** The JSON that a route answers with; undefined for 204. */
export async function api<T = void>(path: string, options?: ApiOptions): Promise<T> {
  const response = await request(path, options);
  return response.status === 204 ? undefined as T : await translatedJson(response);
}
