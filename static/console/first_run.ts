// The page of the `setup` command: from no settings file to a channel that records.
import type { ChannelsSetupJson } from "../../src/station/preview/json_types.ts";
import { messageOf } from "../../src/base/errors.ts";
import { sleep } from "../../src/time/clock.ts";
import { api, ApiError } from "../ui/api.ts";
import { type Child, field, fill, h } from "../ui/dom.ts";
import { checkBox, createForm } from "../ui/form.ts";
import { icon } from "../ui/icons.ts";
import { messages } from "../ui/messages.ts";
import { mountShell } from "../ui/shell.ts";
import { nameField, newPasswordFields, showGate } from "./account_fields.ts";
import { createChannelForm } from "./channel_form.ts";

const t = messages({
  title: ["Set up your logger", "同録の初期設定"],
  lead: [
    "One page, and it is recording. More channels can be added later.",
    "このページだけで録音を開始できます。チャンネルは後から追加できます。",
  ],
  station: ["Your station", "放送局"],
  name: ["Station name", "局名"],
  zone: ["Time zone", "タイムゾーン"],
  source: ["What to record", "録音する音声"],
  keeping: ["How long to keep it", "保存期間"],
  admin: ["Your admin account", "管理者アカウント"],
  network: [
    "Let other computers connect. Everyone must then sign in.",
    "他のコンピューターからの接続を許可する（全員サインインが必要）",
  ],
  start: ["Start recording", "録音を開始"],
  starting: ["Starting the recorder…", "録音を開始しています…"],
  saved: ["The settings are saved.", "設定を保存しました。"],
  late: [
    "The settings are saved, but the server does not answer. Its terminal says why.",
    "設定は保存しましたが、サーバーが応答しません。ターミナルの表示を確認してください。",
  ],
  stale: [
    "Open the whole link that the setup command printed in its terminal.",
    "setup コマンドがターミナルに表示したリンクを、末尾まで含めて開いてください。",
  ],
});

const START_TRIES = 200;
const RETRY_MS = 300;

const shell = mountShell();
const ended = new AbortController();
const asking = { query: { secret: location.hash.slice(1) }, signal: ended.signal };

function say(title: string, text: string, mark: "record" | "alarm"): void {
  showGate(shell.main, icon(mark), title, h("p", { class: "muted", role: "status" }, text));
}

/** The real server takes over the port in a moment. */
async function signIn(body: object): Promise<void> {
  say(t.starting, t.saved, "record");
  for (let tries = 0; tries < START_TRIES; tries++) {
    if (await api("/api/session", { body }).then(() => true, () => false)) return location.replace("/app/");
    await sleep(RETRY_MS);
  }
  say(t.title, t.late, "alarm");
}

function step(title: string, ...content: Child[]): HTMLElement {
  return h("section", { class: "card stack" }, h("h2", {}, title), content);
}

function draw(known: ChannelsSetupJson): void {
  const channel = createChannelForm(known, asking);
  const here = Intl.DateTimeFormat().resolvedOptions().timeZone;
  const zones = [...new Set([...Intl.supportedValuesOf("timeZone"), "UTC", here])]
    .map((zone) => h("option", { selected: zone === here }, zone));
  const title = h("input", { name: "title", required: true, maxlength: 200, autocomplete: "organization" });
  let network = false;

  async function submit(values: Record<string, string>): Promise<void> {
    const admin = { name: values.name, password: values.new_password };
    const body = { title: values.title, timezone: values.timezone, network, admin };
    await channel.submit((channel) => api("/api/first-run", { ...asking, body: { ...body, channel } }));
    ended.abort();
    await signIn(admin);
  }

  const form = createForm(
    { label: t.start, submit },
    step(
      t.station,
      h(
        "div",
        { class: "pair" },
        field(t.name, title),
        field(t.zone, h("select", { name: "timezone" }, zones)),
      ),
    ),
    step(t.source, channel.source, channel.names),
    step(t.keeping, channel.keeping),
    step(
      t.admin,
      h("div", { class: "pair" }, nameField({ autofocus: false }), newPasswordFields()),
      checkBox(t.network, network, (isChecked) => network = isChecked),
    ),
  );
  const heading = h("header", {}, h("h1", {}, t.title), h("p", { class: "muted" }, t.lead));
  fill(shell.main, h("div", { class: "first-run stack" }, heading, form));
  title.focus();
}

shell.setTitle(t.title);
fill(shell.nav);
// Pasting the whole link over a part of it loads nothing by itself.
addEventListener("hashchange", () => location.reload());
api<ChannelsSetupJson>("/api/settings/channels", asking).then(draw, (error) => {
  say(t.title, error instanceof ApiError && error.status === 403 ? t.stale : messageOf(error), "alarm");
});
