// Errors in the reader's language. Each goes beside its English, so `error` gains `local_error` and stays as it is.
import type { MiddlewareHandler } from "hono";
import type { Language } from "../src/base/words/template.ts";
import { translate } from "../src/base/words/translate.ts";
import type { Env } from "./context.ts";
import { answerLanguage } from "./language.ts";

/** The members that hold an error's message, or a list of them. People's own text is never in one. */
const MEMBERS = ["error", "last_error", "message", "problem", "problems", "reason", "warnings"];
const HAS_MEMBER = new RegExp(`"(${MEMBERS.join("|")})":\\[?"`);

/** JSON text, with a translation added for each error in it that has one. */
export function stringifyTranslated(value: unknown, language: Language): string {
  // A lone word is a state, which scripts compare.
  const local = (text: unknown): unknown =>
    typeof text === "string" && text.includes(" ") ? translate(text, language) : text;
  return JSON.stringify(value, (_key, each) => {
    const added = MEMBERS.flatMap((name) => {
      const english: unknown[] = [each?.[name] ?? []].flat();
      const translated = english.map(local);
      if (translated.every((text, index) => text === english[index])) return [];
      return [[`local_${name}`, Array.isArray(each[name]) ? translated : translated[0]]];
    });
    return added.length > 0 ? { ...Object.fromEntries(added), ...each } : each;
  });
}

/** Translates the errors within answers that succeed, such as a job's. It works on the finished answer, to cover new routes. */
export const addTranslations: MiddlewareHandler<Env> = async (c, next) => {
  await next();
  const { body, headers, status } = c.res;
  if (!body || !headers.get("Content-Type")?.startsWith("application/json")) return;
  if (headers.has("ETag")) headers.append("Vary", "Accept-Language");
  const language = answerLanguage(c);
  if (language === "en" || c.req.path === "/api/openapi.json") return;
  const text = await c.res.text();
  const translated = HAS_MEMBER.test(text) ? stringifyTranslated(JSON.parse(text), language) : text;
  c.res = new Response(translated, { status, headers });
  c.res.headers.delete("Content-Length");
};
