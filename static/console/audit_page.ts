import type { AuditEntryJson, AuditJson } from "../../routes/access/audit.ts";
import type { Calendar } from "../../src/time/broadcast_day.ts";
import { DAY_MS } from "../../src/time/span.ts";
import { api, withQuery } from "../ui/api.ts";
import { type Child, field, h } from "../ui/dom.ts";
import { icon } from "../ui/icons.ts";
import { messages } from "../ui/messages.ts";
import { dateTimeText, lengthText } from "../ui/time_text.ts";
import { choiceFilter, createHistory } from "./history.ts";
import type { PageContext } from "../ui/page.ts";
import { badge } from "../ui/table.ts";
import { nameIn } from "./words.ts";

const t = messages({
  time: ["Time", "時刻"],
  user: ["User", "ユーザー"],
  address: ["Address", "アドレス"],
  action: ["Action", "操作"],
  detail: ["Detail", "内容"],
  search: ["Search", "検索"],
  searchHint: ["User, address, channel or detail", "ユーザー、アドレス、チャンネル、内容"],
  csv: ["Download CSV", "CSV をダウンロード"],
  anonymous: ["not signed in", "未サインイン"],
  basic: ["basic auth", "Basic 認証"],
  link: ["signed link", "署名付きリンク"],
  peer: ["peer token", "ピアトークン"],
  command: ["command line", "コマンド"],
});

const actions = messages({
  "listen": ["Listened", "再生"],
  "export": ["Exported", "書き出し"],
  "sign-in": ["Signed in", "サインイン"],
  "sign-out": ["Signed out", "サインアウト"],
  "wrong-password": ["Wrong password", "パスワード誤り"],
  "lock": ["Locked", "ロック"],
  "unlock": ["Unlocked", "ロック解除"],
  "user-add": ["Added a user", "ユーザー追加"],
  "user-remove": ["Removed a user", "ユーザー削除"],
  "note-add": ["Added a note", "メモ追加"],
  "note-remove": ["Removed a note", "メモ削除"],
  "hold-add": ["Put on hold", "保全設定"],
  "hold-remove": ["Removed a hold", "保全解除"],
  "user-role": ["Changed a role", "権限変更"],
  "user-password": ["Changed a password", "パスワード変更"],
  "link-create": ["Made a link", "リンク作成"],
  "links-withdraw": ["Withdrew all links", "全リンク失効"],
  "settings-change": ["Changed a setting", "設定変更"],
  "settings-reload": ["Reloaded the settings", "設定の再読み込み"],
  "audit-export": ["Exported the audit trail", "監査ログ書き出し"],
  "alarm-acknowledge": ["Acknowledged an alarm", "警報確認"],
  "alarm-test": ["Sent a test alarm", "テスト通知"],
  "backup-start": ["Started a backup", "バックアップ開始"],
  "backup-stop": ["Stopped a backup", "バックアップ中止"],
  "spot-add": ["Saved a spot", "素材登録"],
  "spot-remove": ["Removed a spot", "素材削除"],
  "spot-find": ["Searched for a spot", "素材検索"],
  "cut-list-save": ["Saved a cut list", "リスト保存"],
  "cut-list-remove": ["Removed a cut list", "リスト削除"],
  "disc-order": ["Ordered a disc", "ディスク作成"],
  "disc-abort": ["Aborted a disc", "ディスク作成中止"],
  "dist-rebuild": ["Rebuilt the site", "配信サイト再構築"],
  "merge-pause": ["Paused programmes", "番組切り出しの一時停止"],
  "merge-resume": ["Resumed programmes", "番組切り出しの再開"],
  "merge-redo": ["Cut a programme again", "番組の再切り出し"],
  "merge-dismiss": ["Dismissed failed cuts", "切り出し失敗の消去"],
  "programme-add": ["Added a programme", "番組追加"],
  "programme-change": ["Changed a programme", "番組変更"],
  "programme-remove": ["Removed a programme", "番組削除"],
  "proof-report": ["Made a proof report", "放送確認書の作成"],
  "recording-start": ["Started recording", "録音開始"],
  "recording-stop": ["Stopped recording", "録音停止"],
});

function userCell({ user, via }: AuditEntryJson): Child {
  return [user, via !== "session" && [user && " ", h("small", {}, t[via])]];
}

function actionCell({ action }: AuditEntryJson): Child {
  const tones = { "listen": "", "wrong-password": "danger", "export": "ok" } as const;
  return badge(nameIn(actions, action), tones[action as keyof typeof tones] ?? "info");
}

function detailCell({ channel, from, to, detail }: AuditEntryJson, calendar: Calendar): Child {
  if (!channel || !from || !to) return detail || undefined;
  const lengthMs = Date.parse(to) - Date.parse(from);
  // A stream is asked for as a whole day, however little of it is heard.
  const isStream = lengthMs === DAY_MS;
  const href = withQuery("/", { channel, at: from, ...!isStream && { in: from, out: to } });
  const text = `${channel} ${dateTimeText(Date.parse(from), calendar)}`;
  return [
    h("a", { href }, text),
    isStream ? " →" : ` + ${lengthText(lengthMs, lengthMs % 1000 !== 0)}`,
    detail && ` · ${detail}`,
  ];
}

/** Who listened, exported or changed what. */
export async function createPage({ display: { calendar }, signal }: PageContext): Promise<HTMLElement> {
  const fetchAudit = (query: Record<string, string | number | undefined>): Promise<AuditJson> =>
    api("/api/audit", { query, signal });
  const known = (await fetchAudit({ limit: 1 })).actions;
  const download = h("a", { class: "button push", download: true }, icon("download"), t.csv);
  return createHistory<AuditEntryJson>({
    columns: [
      [t.time, ({ time }) => dateTimeText(Date.parse(time), calendar), "short"],
      [t.user, userCell, "short"],
      [t.address, ({ address }) => address || undefined, "short"],
      [t.action, actionCell, "short"],
      [t.detail, (entry) => detailCell(entry, calendar), "long"],
    ],
    filters: [
      choiceFilter(t.action, "action", known.map((action) => [action, nameIn(actions, action)])),
      field(t.search, h("input", { type: "search", name: "search", size: 32, placeholder: t.searchHint })),
    ],
    action: { element: download, follow: (query) => download.href = withQuery("/api/audit.csv", query) },
    fetchRows: async (query) => (await fetchAudit(query)).entries,
  }, signal);
}
