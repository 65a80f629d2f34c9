// The words that the pages about programmes and discs share.
import { messages } from "../ui/messages.ts";

const usualLabels = messages<Record<string, [string, string]>>({
  Programme: ["Programme", "番組名"],
  Sponsor: ["Sponsor", "スポンサー名"],
  Agency: ["Agency", "代理店名"],
});

/** What the three fields are called: the station's own words, or the usual ones in the page's language. */
export function fieldLabels(labels: readonly string[]): string[] {
  return labels.map((label) => Object.hasOwn(usualLabels, label) ? usualLabels[label] : label);
}

/** The kinds of output. */
export const outputs = messages({
  file: ["File", "ファイル"],
  audio_disc: ["Audio disc", "オーディオ CD"],
  data_disc: ["Data disc", "データ CD"],
});

/** Words for more than one place. */
export const common = messages({
  copies: ["Copies", "枚数"],
  remove: ["Remove", "削除"],
  save: ["Save", "保存"],
  state: ["State", "状態"],
  actions: ["Actions", "操作"],
  name: ["Name", "名前"],
  trackTitle: ["Track name", "トラック名 (Tr1)"],
  trackSubtitle: ["Second line", "2 行目 (Tr2)"],
  missing: [(length: string) => `${length} missing`, (length: string) => `欠落 ${length}`],
});
