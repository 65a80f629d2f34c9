// What playout systems write of a row's fate.

/** `waiting` is a row that has not aired yet. */
export type Verdict = "aired" | "skipped" | "waiting";

/** The source of a pattern for the English words that say nothing but that a row did not air. */
export const PLAINLY_SKIPPED =
  "skipped|(?:not|never|un)[ _-]?(?:played|aired)|did ?n[o']?t (?:air|play|run)|" +
  "missed|dropped|cancell?ed|pre-?empted|bumped|failed";

function whole(words: string): RegExp {
  // A reason may follow, as in "Skipped by operator" or "Error: no audio".
  return new RegExp(
    `^[^\\p{L}\\p{N}]*(?:${words})(?:[^\\p{L}\\p{N}]*$| (?:by|with|without|due) | ?[:(]| - )`,
    "iu",
  );
}

const VERDICTS: readonly [Verdict, RegExp][] = [
  [
    "skipped",
    whole(
      `${PLAINLY_SKIPPED}|skip|miss|drop|fail|not run|no ?play|no ?air|dna|deleted|removed|discarded|killed|void(?:ed)?|` +
        "error|(?:file |audio |cart )?(?:missing|not found)(?: content| audio| file)?|no (?:audio|cart|cut)|expired|" +
        "nicht (?:gesendet|gespielt)|übersprungen|ausgefallen|gelöscht|fehler|non (?:diffusée?|jouée?|trasmesso)|" +
        "annulée?|sautée?|no (?:emitid|reproducid)[oa]|omitid[oa]|cancelad[oa]|saltato|" +
        "não (?:tocad|executad|veiculad|exibid)[oa]|pulad[oa]|pominięt[oaey]|nie ?wyemitowan[oaey]|overgeslagen|niet (?:gespeeld|uitgezonden)|" +
        "未(?:放送|送出|再生|実施)|不体裁|中止|取消|休止|欠落|削除|スキップ|ｽｷｯﾌﾟ|エラー|пропущено?|не (?:вышел|вышло|сыграно?)|отмен[её]но?|ошибка",
    ),
  ],
  [
    "aired",
    whole(
      "played(?: out)?|aired|ran|ok|done|complete(?:d)?|success|finished|ended|stop(?:ped)?|end|start(?:ed)?|play(?:ing)?|" +
        "on[ -]?air|faded|normal|joined in progress|inserted|make ?good|gesendet|gespielt|diffusée?|jouée?|emitid[oa]|" +
        "(?:tocad|executad|veiculad|exibid)[oa]|wyemitowan[oaey]|вышло|" +
        "trasmesso|gespeeld|(?:放送|送出|再生)?済み?|正常|完了|実施|сыграно?|вышел",
    ),
  ],
  ["waiting", whole("scheduled|pending|queued|cued|loaded|ready|waiting|geplant|予定|待機")],
];

/** What a whole field says, if it is a status. */
export function verdictOf(value: string): Verdict | undefined {
  return value.length > 80 ? undefined : VERDICTS.find(([, pattern]) => pattern.test(value))?.[0];
}

/** What the answer to a heading such as "Played" says. */
export function readYesNo(value: string): boolean | undefined {
  if (/^(?:y|yes|true|-?1|ja|oui|s[ií]|sim|да|済|[○◯✓])$/i.test(value)) return true;
  return /^(?:n|no|false|0|nein|non|não|нет|未|×)$/i.test(value) ? false : undefined;
}

const AIRED_QUESTION = new RegExp(
  "^(?:(?:is|was|has|playout|playback) )?(?:played|aired|on ?air|ran|did (?:air|play|run)|success|gesendet|gespielt|" +
    "diffusée?|emitid[oa]|trasmesso|uitgezonden|(?:放送|送出|再生)済?み?)$",
);

/** What a heading asks: for a status, whether the row aired, or whether it was skipped. */
export function questionOf(heading: string): "status" | "aired" | "skipped" | undefined {
  const text = heading.replace(/(?<=[a-z])(?=[A-Z])/g, " ").toLowerCase().replace(/\P{L}+/gu, " ").trim()
    .replace(/ y(?:es)? no?$/, "");
  if (
    /(?:\b(?:status|stat|result|outcome|disposition|statut|estado|stato|ergebnis|zustand|situação)|^(?:play |air )?state|état|статус|結果|状態|状況|ステータス)(?: code)?$/
      .test(text)
  ) {
    return "status";
  }
  const verdict = verdictOf(text.replace(/^(?:is|was|has) /, ""));
  return verdict === "skipped" ? verdict : AIRED_QUESTION.test(text) ? "aired" : undefined;
}
