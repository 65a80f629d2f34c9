// How the wall is laid out. The choices are this browser's own, since each screen has its size.
import { h } from "../ui/dom.ts";
import { messages } from "../ui/messages.ts";

const t = messages({
  columns: ["Columns", "列数"],
  auto: ["Auto", "自動"],
  standard: ["Default", "既定"],
  waveform: ["Waveform", "波形"],
  spectrum: ["Spectrum", "スペクトル"],
});

const MAX_COLUMNS = 10;

function pictureSwitch(wall: HTMLElement, kind: "waveform" | "spectrum"): HTMLElement {
  const key = `aircheck.wall.${kind}`;
  const show = (isOn: boolean): void => {
    button.ariaPressed = String(isOn);
    wall.classList.toggle(`no-${kind}`, !isOn);
  };
  const onclick = (): void => {
    show(button.ariaPressed !== "true");
    localStorage.setItem(key, button.ariaPressed!);
  };
  const button = h("button", { onclick }, t[kind]);
  show(localStorage.getItem(key) !== "false");
  return button;
}

function columnChoice(wall: HTMLElement, stationColumns: number): HTMLElement {
  const key = "aircheck.wall.columns";
  const name = (count: number): string => count === 0 ? t.auto : String(count);
  const apply = (): void => {
    const count = Number(select.value || stationColumns);
    wall.classList.toggle("fixed", count > 0);
    wall.style.setProperty("--columns", String(count));
  };
  const onchange = (): void => {
    apply();
    localStorage.setItem(key, select.value);
  };
  const select = h(
    "select",
    { onchange },
    h("option", { value: "" }, `${t.standard} (${name(stationColumns)})`),
    Array.from({ length: MAX_COLUMNS + 1 }, (_, count) => h("option", { value: count }, name(count))),
  );
  select.value = localStorage.getItem(key) ?? "";
  apply();
  return h("label", { class: "check columns" }, h("span", { class: "muted" }, t.columns), select);
}

/** The controls for the number of columns and for the pictures. They set classes on `wall`. */
export function createViewControls(wall: HTMLElement, stationColumns: number): HTMLElement[] {
  return [
    columnChoice(wall, stationColumns),
    h("div", { class: "group" }, pictureSwitch(wall, "waveform"), pictureSwitch(wall, "spectrum")),
  ];
}
