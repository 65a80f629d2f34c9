// The Share button of the station's own copy of a report.
import type { SessionJson } from "../../routes/access/session.ts";
import { api } from "../ui/api.ts";
import { loadDisplay } from "../ui/display.ts";
import { h } from "../ui/dom.ts";
import { messages } from "../ui/messages.ts";
import { openShareDialog, type Shared } from "../ui/share_dialog.ts";
import { showError } from "../ui/toast.ts";

const t = messages({
  kept: [
    "The link shows the report as it is now, and plays only its clips.",
    "リンクには現時点の確認書が表示され、記載された音声だけを再生できます。",
  ],
  brief: [
    "This link works only while the server remembers the search. For one that lasts, sign in or save the spot.",
    "このリンクは検索結果が残っている間だけ有効です。長く使うには、サインインするか素材を保存してください。",
  ],
});

const button = document.querySelector<HTMLButtonElement>("#share")!;

async function share(): Promise<void> {
  const [display, { user }] = await Promise.all([loadDisplay(), api<SessionJson>("/api/session")]);
  const note = user ? t.kept : new URLSearchParams(location.search).has("search") && t.brief;
  openShareDialog({
    display,
    isSigned: !!user,
    about: h("p", {}, h("b", {}, document.title), note && [h("br"), note]),
    subject: () => document.title,
    makeLink: (expires_in) =>
      user
        ? api<Shared>(button.dataset.links!, { body: { expires_in } })
        : Promise.resolve({ page_url: location.href }),
  });
}

button.addEventListener("click", () => share().catch(showError));
button.hidden = false;
