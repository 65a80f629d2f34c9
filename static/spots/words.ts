import { messages } from "../ui/messages.ts";

/** The verdicts, by their names in the API. */
export const verdictWords = messages({
  "complete": ["Complete", "完全"],
  "cut-short": ["Cut short", "一部欠け"],
  "talked-over": ["Talked over", "声かぶり"],
});

/** Why a span could not be searched, by the API's names. */
export const reasonWords = messages({
  "not-recorded": ["not recorded", "録音なし"],
  "damaged": ["damaged", "破損"],
  "unreadable": ["cannot be read", "読み込み不可"],
});
