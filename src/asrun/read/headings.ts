// What a column's heading says about it, in English, Japanese and the larger European languages.
import type { Table } from "./table.ts";
import { isClockShaped } from "./time_text.ts";

/** What a column holds. `other` is a time or date that is not about this airing, such as an intro's. */
export type Role = "time" | "end" | "length" | "date" | "other";

/** A heading's meaning. */
export interface Meaning {
  readonly role?: Role;
  /** 2 for what was aired, 1 for a start, 0 for no hint, -1 for what was planned. */
  readonly rank: number;
}

function words(latin: string, japanese: string): RegExp {
  return new RegExp(`\\b(?:${latin})\\b|${japanese}`);
}

/** The first that fits counts, so that "end time" is an end and "run time" a length. */
const ROLES: readonly [Role, RegExp][] = [
  [
    "other",
    words(
      "intro|outro|ramp|cue|segue|hook|fade|release[ds]?|expir\\w+|kill|added|created|modified|updated|printed|" +
        "exported|last|diff(?!us)\\w*|offset|delay|drift|variance|id|no|number|nr|cart|code|zone|type|year",
      "番号|コード|契約|期限|更新|登録|作成|差|区分|種別",
    ),
  ],
  [
    "length",
    words(
      "len|length|dur|duration|(?<!as )run ?time|play ?time \\w*s|elapsed|secs?|seconds|ms|\\w*dauer|\\w*lange|duree|" +
        "duracion|durata|duur|lengte",
      "尺|長さ|秒数|分数|所要|(?:演奏|再生|使用)時間|デュレーション|длительность|продолжительность|хронометраж",
    ),
  ],
  [
    "date",
    /^(?!.*(?:time|zeit|heure|hora|時)).*(?:date\b|\bday\b|datum\b|\bfecha\b|\bdata\b|\btag\b|日付|年月日|[送出始]日|^日$|дата)/,
  ],
  [
    "end",
    words(
      "end(?:ed|s|time)?|stop(?:ped|time)?|finish(?:ed)?|out|to|until|\\w*ende|endzeit|bis|fin|fine|einde?",
      "終了|終り|終わり|конец|окончание",
    ),
  ],
  [
    "time",
    words(
      "\\w*time|timestamp|ts|start(?:ed|s)?|begin|from|in|at|when|air(?:ed)?|played|actual|sched(?:uled)?|planned|tx|" +
        "\\w*zeit|beginn|anfang|von|ist|soll|gesendet|geplant|heure|debut|hora|inicio|ora|inizio|\\w*tijd|" +
        "as ?run|reconciled|prevue?|diffusee?|programad[oa]|emitid[oa]|previst[oa]|effettiv[oa]|horario|gepland|uitgezonden",
      "開始|時刻|時間|日時|実績|予定|送出|オンエア|время|начало|план|факт",
    ),
  ],
];

const AIRED = words(
  "air(?:ed|time)?|onair|played|actual|act|real|a|tx|ist\\w*|gesendet|sende\\w+|reelle?|as ?run|reconciled|" +
    "diffusee?|emitid[oa]|executad[oa]|effettiv[oa]|uitgezonden",
  "実|送出|オンエア|確定|факт|эфир",
);
const PLANNED = words(
  "sch|sched\\w*|plan\\w*|est\\w*|nominal|n|booked|ordered|expected|soll\\w*|geplan[dt]\\w*|prevue?|programad[oa]|previst[oa]",
  "予定|編成|計画|枠|план",
);
const START = words("start\\w*|begin\\w*|anfang|debut|inicio|inizio", "開始");

/** Reads a heading such as `played_at`, `AirTime` or `--A-Len--`. */
export function meaningOf(heading: string): Meaning {
  if (heading.length > 40) return { rank: 0 };
  const text = heading.normalize("NFKD").replace(/[\u0300-\u036f]/g, "").normalize("NFC")
    .replace(/(?<=[a-z])(?=[A-Z])/g, " ").toLowerCase().replace(/[^\p{L}\p{N}]+/gu, " ").trim();
  const rank = PLANNED.test(text) ? -1 : AIRED.test(text) ? 2 : START.test(text) ? 1 : 0;
  return { role: ROLES.find(([, pattern]) => pattern.test(text))?.[0], rank };
}

/** How far down the headings are looked for. */
export const MAX_TITLE_ROWS = 40;

/** The index of the row of headings: one that names a column of numbers, and holds no time itself. */
export function findHeadingRow({ rows, columns, isHeaded }: Table): number | undefined {
  if (isHeaded) return 0;
  let best: { index: number; score: number } | undefined;
  let timedRows = 0;
  for (let index = 0; index < Math.min(rows.length, MAX_TITLE_ROWS) && timedRows < 4; index++) {
    const values = columns.flatMap((column) => column.cell(rows[index])?.value ?? []);
    if (values.some((value) => isClockShaped(value) || /^[\d./-]{5,}$/.test(value))) {
      if (best && best.score > 2) break;
      timedRows++;
      continue;
    }
    const below = rows.slice(index + 1, index + 21);
    const score = columns.reduce((sum, column) => {
      const heading = column.heading(rows[index]);
      const role = heading && meaningOf(heading).role;
      const isOverNumbers = role && below.some((row) => /^\D{0,10}\d/.test(column.cell(row)?.value ?? ""));
      return sum + (isOverNumbers ? role === "other" ? 0.5 : 1 : 0);
    }, 0);
    // A title such as "Air log" also names a time, but it is not cut into columns.
    const total = score < 1 ? 0 : score + (values.length > 1 || /\S {2,}\S/.test(rows[index].plain) ? 2 : 0);
    // Of two in a row, the upper one names groups of columns. After a time, the same one heads a new page.
    if (total > (best?.score ?? 0) || (total > 0 && total === best?.score && timedRows === 0)) {
      if (total > 2 || timedRows === 0) best = { index, score: total };
    }
  }
  return best?.index;
}
