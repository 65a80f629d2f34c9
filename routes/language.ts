import { type Language, LANGUAGES } from "../src/base/words/template.ts";
import { languageOf } from "./client/page.ts";
import type { RequestContext } from "./context.ts";

/** The language to answer in. A page's script names the page's own, which may differ from the cookie's. */
export function answerLanguage(c: RequestContext): Language {
  const isScript = c.req.header("Accept") === "application/json";
  return LANGUAGES.find((each) => isScript && each === c.req.header("Accept-Language")) ?? languageOf(c);
}
