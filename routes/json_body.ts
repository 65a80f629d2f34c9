import type * as z from "zod";
import { AircheckError, messageOf } from "../src/base/errors.ts";
import { validate } from "../src/schema/validate.ts";
import type { RequestContext } from "./context.ts";

/** The request's JSON body, checked against `schema`. Anything else is a 400 that names the cause. */
export async function jsonBody<T>(c: RequestContext, schema: z.ZodType<T>): Promise<T> {
  const text = await c.req.text();
  let value: unknown;
  try {
    value = JSON.parse(text);
  } catch (cause) {
    throw new AircheckError("invalid", `The request's body is not JSON: ${messageOf(cause)}`, { cause });
  }
  return validate(schema, value, "The request");
}
