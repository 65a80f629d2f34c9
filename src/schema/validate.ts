import * as z from "zod";
import { AircheckError } from "../base/errors.ts";

type Issue = z.core.$ZodIssue;

const TYPE_NAMES: Record<string, string> = {
  string: "text in quotes",
  number: "a number",
  int: "a whole number",
  boolean: "true or false",
  array: "a list in square brackets",
  object: "a table",
  record: "a table",
};

const MAX_REPORTED = 20;

function keyOf(path: readonly PropertyKey[]): string {
  return path.map((part) => typeof part === "number" ? `[${part}]` : `.${String(part)}`).join("").replace(
    /^\./,
    "",
  );
}

function editDistance(a: string, b: string): number {
  let row = Array.from({ length: b.length + 1 }, (_, index) => index);
  for (let i = 0; i < a.length; i++) {
    const next = [i + 1];
    for (let j = 0; j < b.length; j++) {
      next.push(Math.min(row[j + 1] + 1, next[j] + 1, row[j] + Number(a[i] !== b[j])));
    }
    row = next;
  }
  return row[b.length];
}

function unknownKey(key: string, known: readonly string[]): string {
  const [nearest] = known.map((name) => ({
    name,
    distance: editDistance(key.slice(0, 64).toLowerCase(), name),
  }))
    .sort((a, b) => a.distance - b.distance);
  return nearest && nearest.distance <= 2
    ? `is not known. Did you mean ${nearest.name}?`
    : `is not known. Known here: ${known.join(", ")}`;
}

/** Zod's wording for the common faults, put as what would be right. A schema's own message comes first. */
const wording: z.core.$ZodErrorMap = (issue) => {
  const { input, path = [] } = issue;
  const unquoted = typeof input === "string" && /^(-?\d+(\.\d+)?|true|false)$/.test(input)
    ? JSON.parse(input.replace(/(?<=^-?)0+(?=\d)/, ""))
    : undefined;
  const withoutQuotes = `must be ${TYPE_NAMES[typeof unquoted]}, written without quotes: ${unquoted}`;
  const heading = path.filter((part) => typeof part === "string").join(".");
  switch (issue.code) {
    case "invalid_type": {
      if (unquoted !== undefined && typeof unquoted === issue.expected) return withoutQuotes;
      if (issue.expected === "array" && input?.constructor === Object) {
        return `must be a list of tables: in TOML, write [[${heading}]] with two pairs of brackets`;
      }
      if (
        TYPE_NAMES[issue.expected] === "a table" && Array.isArray(input) && input[0]?.constructor === Object
      ) {
        return `must be one table: in TOML, write [${heading}] with one pair of brackets`;
      }
      const type = TYPE_NAMES[issue.expected] ?? issue.expected;
      return issue.input === undefined ? `is missing: it must be ${type}` : `must be ${type}`;
    }
    case "invalid_value":
      if (unquoted !== undefined && issue.values.includes(unquoted)) return withoutQuotes;
      return `must be ${issue.values.length > 1 ? "one of " : ""}${
        issue.values.map((v) => JSON.stringify(v)).join(", ")
      }`;
    case "too_small":
      if (issue.origin === "number") {
        return `must be ${issue.inclusive ? "at least" : "above"} ${issue.minimum}`;
      }
      return issue.minimum === 1 ? "must not be empty" : undefined;
    case "too_big":
      return issue.origin === "number"
        ? `must be ${issue.inclusive ? "at most" : "below"} ${issue.maximum}`
        : undefined;
    case "unrecognized_keys": {
      const known = issue.inst instanceof z.ZodObject ? Object.keys(issue.inst.shape) : [];
      return issue.keys.map((key) => unknownKey(key, known)).join("\n");
    }
  }
};

function describe(issue: Issue): { key: string; message: string }[] {
  if (issue.code !== "unrecognized_keys") return [{ key: keyOf(issue.path), message: issue.message }];
  const messages = issue.message.split("\n");
  return issue.keys.map((key, index) => ({
    key: keyOf([...issue.path, key]),
    message: messages[index] ?? messages[0],
  }));
}

/**
 * Checks `value` against `schema`. The error names each wrong key and what would be right; its `details.errors`
 * lists the same as `{ key, message }`.
 */
export function validate<T>(schema: z.ZodType<T>, value: unknown, what: string): T {
  // Compiling a schema takes longer than the one check that most of them make.
  const result = schema.safeParse(value, { error: wording, jitless: true });
  if (result.success) return result.data;
  const errors = result.error.issues.flatMap(describe).slice(0, MAX_REPORTED);
  const lines = errors.map(({ key, message }) => `\n  ${key === "" ? "" : `${key}: `}${message}`);
  throw new AircheckError("invalid", `${what} is not right:${lines.join("")}`, { details: { errors } });
}
