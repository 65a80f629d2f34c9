// Alarms and events as people read them: the channel by its title, once, then what happened and what to do.
import { ALARM_WORDS, type Wording } from "../base/words/alarms.ts";
import { NOTE_WORDS } from "../base/words/notes.ts";
import { inLanguage, type Language, type Pair } from "../base/words/template.ts";
import { fillIn } from "../base/words/translate.ts";
import type { StationEvent } from "./event_table.ts";

/** Whom the words are for. */
export interface Reader {
  readonly language: Language;
  /** The titles of the channels, by id. */
  readonly titles: Readonly<Record<string, string>>;
}

/** An event, or a standing alarm. */
export type Told =
  & Pick<StationEvent, "subject" | "message" | "phrase">
  & Partial<Pick<StationEvent, "type" | "user">>;

const WORDS = new Map<string, Wording>(Object.entries({ ...ALARM_WORDS, ...NOTE_WORDS }));

const OPENINGS: Partial<Record<StationEvent["type"], Pair>> = {
  cleared: ["Cleared after {stoodDuration}:", "{stoodDuration}後に復旧しました。発生時の内容："],
  acknowledged: ["Acknowledged by {user}:", "{user} が確認："],
};

/** A reader of a station's channels. */
export function readerIn(
  language: Language,
  channels: Readonly<Record<string, { readonly title?: string }>>,
): Reader {
  const titles = Object.entries(channels).map(([id, { title }]) => [id, title?.trim() || id]);
  return { language, titles: Object.fromEntries(titles) };
}

function titleOf(id: string, { titles }: Reader): string {
  return Object.hasOwn(titles, id) ? titles[id] : id;
}

/** What it is about: a channel's title, a folder, a programme or a part of aircheck. */
export function subjectTitle({ subject, phrase }: Told, reader: Reader): string {
  const about = phrase && WORDS.get(phrase.key)?.about;
  return about
    ? inLanguage(about, reader.language)
    : titleOf(String(phrase?.values.channel ?? subject), reader);
}

/** What happened and what to do. A row stored with no key, or with one from a newer aircheck, gives its English. */
export function localMessage({ type = "raised", message, phrase, user = "" }: Told, reader: Reader): string {
  const wording = phrase && WORDS.get(phrase.key);
  if (!phrase || !wording) return message;
  const { language } = reader;
  const values = { user, ...phrase.values, reference: titleOf(String(phrase.values.reference), reader) };
  return [OPENINGS[type], wording.says, type === "raised" ? wording.advice : undefined]
    .flatMap((pair) => pair ? fillIn(inLanguage(pair, language), values, language) : [])
    .join(language === "ja" ? "" : " ");
}
