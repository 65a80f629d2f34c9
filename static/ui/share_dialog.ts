// The one Share action, for a clip and for a report.
import { messageOf } from "../../src/base/errors.ts";
import { formatDuration } from "../../src/time/format.ts";
import { DAY_MS } from "../../src/time/span.ts";
import { ApiError } from "./api.ts";
import { copyText } from "./clipboard.ts";
import { openDialog } from "./dialog.ts";
import type { Display } from "./display.ts";
import { type Child, field, h, setText } from "./dom.ts";
import { icon, type IconName } from "./icons.ts";
import { messages } from "./messages.ts";
import { dateTimeText } from "./time_text.ts";

const t = messages({
  share: ["Share", "共有"],
  expiry: ["Link expires after", "リンクの有効期間"],
  days: [(days: number) => days === 1 ? "1 day" : `${days} days`, (days: number) => `${days} 日間`],
  signed: [
    "Whoever has the link can open it, with no account.",
    "リンクを知っている人は、アカウントなしで開けます。",
  ],
  open: [
    "This server is open: anyone who can reach it can use the link, and it does not expire.",
    "このサーバーは公開設定です。接続できる人は誰でも開くことができ、有効期限はありません。",
  ],
  copyLink: ["Copy link", "リンクをコピー"],
  mail: ["Email", "メールで送る"],
  result: ["What was copied", "コピーした内容"],
  copied: ["Copied.", "コピーしました。"],
  byHand: ["Copy it from this box.", "この欄からコピーしてください。"],
  until: [(time: string) => `It works until ${time}.`, (time: string) => `${time} まで有効です。`],
  unaired: [
    "You may share only audio that has aired. End the range earlier, or ask an admin.",
    "共有できるのは放送済みの音声だけです。範囲を短くするか、管理者に依頼してください。",
  ],
});

const EXPIRY_DAYS = [1, 7, 30, 90, 365];
const USUAL_MS = 7 * DAY_MS;

/** A link to a page. One that is signed has a token and an end. */
export interface Shared {
  readonly page_url: string;
  readonly token?: string;
  readonly expires?: string;
}

/** Something else to copy. `link` makes the link, if it is needed. */
export interface ShareExtra {
  readonly icon: IconName;
  readonly label: string;
  write(link: () => Promise<Shared>): string | Promise<string>;
}

/** What is being shared. */
export interface Sharing {
  readonly display: Display;
  readonly isSigned: boolean;
  /** Shown at the top. A control in it that changes calls for a new link. */
  readonly about: Child;
  /** The subject of a mail. */
  subject(): string;
  /** Absent while there is nothing to make a page of. */
  makeLink?(expiresIn: string): Promise<Shared>;
  readonly extras?: readonly ShareExtra[];
}

function expiryChoice({ max_link_ms }: Display): HTMLSelectElement {
  const lengths = new Set(EXPIRY_DAYS.map((days) => Math.min(days * DAY_MS, max_link_ms)));
  const options = [...lengths].map((ms) => {
    const label = ms % DAY_MS === 0 ? t.days(ms / DAY_MS) : formatDuration(ms);
    return new Option(label, String(ms / 1000), false, ms === Math.min(USUAL_MS, max_link_ms));
  });
  return h("select", {}, options);
}

/** Opens the dialog. A link is made only when something is copied, and once for all that is copied. */
export function openShareDialog({ display, isSigned, about, subject, makeLink, extras = [] }: Sharing): void {
  const expiry = expiryChoice(display);
  const result = h("input", { readonly: true, class: "mono", hidden: true, "aria-label": t.result });
  const status = h("p", { role: "status", hidden: true });
  let made: Promise<Shared> | undefined;

  function say(text: string, tone: string): void {
    status.hidden = false;
    status.className = `banner ${tone}`;
    setText(status, text);
  }

  async function copy(write: ShareExtra["write"], andThen?: (text: string) => void): Promise<void> {
    let used: Shared | undefined;
    try {
      const text = await write(async () => used = await (made ??= makeLink!(expiry.value)));
      const isCopied = await copyText(text);
      [result.value, result.hidden] = [text.replaceAll("\n", " "), false];
      if (!isCopied) result.select();
      const until = used?.expires ? t.until(dateTimeText(Date.parse(used.expires), display.calendar)) : "";
      say(`${isCopied ? t.copied : t.byHand} ${until}`, isCopied ? "ok" : "warn");
      andThen?.(text);
    } catch (error) {
      made = undefined;
      say(
        error instanceof ApiError && error.problem.link === "unaired" ? t.unaired : messageOf(error),
        "danger",
      );
    }
  }

  const page: ShareExtra["write"] = async (link) => (await link()).page_url;
  const mail = (url: string): void => {
    const [title, body] = [subject(), `${subject()}\r\n${url}\r\n`].map((text) =>
      encodeURIComponent(text.toWellFormed())
    );
    h("a", { href: `mailto:?subject=${title}&body=${body}` }).click();
  };
  const main = h("button", { class: "primary", onclick: () => copy(page) }, icon("link"), t.copyLink);
  const dialog = openDialog(t.share, [
    about,
    makeLink && [
      isSigned ? field(t.expiry, expiry, t.signed) : h("small", {}, t.open),
      h("footer", {}, h("button", { onclick: () => copy(page, mail) }, t.mail), main),
    ],
    result,
    status,
    extras.length > 0 && h("div", { class: "row share-extras" }, [
      extras.map((each) =>
        h("button", { class: "quiet small", onclick: () => copy(each.write) }, icon(each.icon), each.label)
      ),
    ]),
  ]);
  dialog.addEventListener("input", ({ target }) => {
    if (target === result) return;
    made = undefined;
    result.hidden = status.hidden = true;
  });
  main.focus();
}
