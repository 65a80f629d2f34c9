import { iconButton } from "./button.ts";
import { h } from "./dom.ts";
import { language, messages } from "./messages.ts";
import { remember, toggleTheme } from "./theme.ts";

const t = messages({
  player: ["Player", "プレーヤー"],
  console: ["Console", "コンソール"],
  theme: ["Light or dark", "ライト / ダーク切り替え"],
  sections: ["Sections", "メニュー"],
  otherLanguage: ["日本語", "English"],
});

/** The frame of every page, and the places in it that others fill. */
export interface Shell {
  /** The page's own content. */
  readonly main: HTMLElement;
  /** The links to the player and the console. */
  readonly nav: HTMLElement;
  /** At the header's right, for who is signed in and the lock. */
  readonly account: HTMLElement;
  /** The full width under the header, for alarms. */
  readonly banner: HTMLElement;
  /** Names the browser's tab, followed by the station's title. */
  setTitle(title: string): void;
}

function switchLanguage(other: string): void {
  remember("language", other);
  const url = new URL(location.href);
  url.searchParams.delete("lang");
  history.replaceState(history.state, "", url);
  location.reload();
}

/** Draws the header, and returns the page's places. Call it once. */
export function mountShell(): Shell {
  const station = document.querySelector<HTMLMetaElement>("meta[name=application-name]")!.content;
  const isConsole = location.pathname.startsWith("/app");
  const other = language === "ja" ? "en" : "ja";
  const nav = h(
    "nav",
    { "aria-label": t.sections },
    h("a", { href: "/", "aria-current": isConsole ? undefined : "page" }, t.player),
    h("a", { href: "/app/", "aria-current": isConsole ? "page" : undefined }, t.console),
  );
  const [main, account, banner] = [
    h("main"),
    h("div", { class: "row account" }),
    h("div", { class: "alarms" }),
  ];
  const bar = h(
    "div",
    { class: "topbar" },
    h("div", { class: "brand" }, h("img", { src: "/static/ui/icon.svg", alt: "" }), h("span", {}, station)),
    nav,
    account,
    h("button", { class: "quiet", lang: other, onclick: () => switchLanguage(other) }, t.otherLanguage),
    iconButton("theme", t.theme, { onclick: toggleTheme }),
  );
  document.body.prepend(h("header", { class: "shell" }, bar, banner), main);
  return { main, nav, account, banner, setTitle: (title) => document.title = `${title} – ${station}` };
}
