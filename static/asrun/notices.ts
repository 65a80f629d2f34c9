// What was refused or assumed in the logs on screen.
import type { LogProblem } from "../../src/asrun/entry.ts";
import { fill, h, setText } from "../ui/dom.ts";
import { messages } from "../ui/messages.ts";
import type { Listing } from "./day_feed.ts";

const t = messages({
  error: [
    (count: number) => count === 1 ? "A log could not be read" : `${count} logs could not be read`,
    (count: number) => `読み込めないログが ${count} 件あります`,
  ],
  warning: [
    (count: number) => count === 1 ? "A row has a problem" : `${count} rows have a problem`,
    (count: number) => `問題のある行が ${count} 行あります`,
  ],
  note: [
    (count: number) => count === 1 ? "One thing was assumed" : `${count} things were assumed`,
    (count: number) => `推定で読み込んだ点が ${count} 件あります`,
  ],
});

const TONES = { error: "danger", warning: "warn", note: "info" };

function drawProblem({ log, file, line, message }: LogProblem): HTMLElement {
  const place = [file ?? log, line].filter((part) => part !== null).join(":");
  return h("li", {}, h("strong", {}, place), " ", message);
}

/** A banner for the worst of a listing's problems, which opens to show them all. */
export function createNotices(): { element: HTMLElement; show(listing?: Listing): void } {
  const failure = h("p", { class: "banner danger", role: "alert", hidden: true });
  const [summary, list] = [h("summary"), h("ul", { tabindex: 0 })];
  const details = h("details", { hidden: true }, summary, list);
  let shown = "";

  function show(listing?: Listing): void {
    const problems = listing?.problems ?? [];
    failure.hidden = !listing?.failure;
    setText(failure, listing?.failure ?? "");
    details.hidden = problems.length === 0;
    if (details.hidden || shown === JSON.stringify(problems)) return;
    shown = JSON.stringify(problems);
    const { level } = problems[0];
    details.className = `banner ${TONES[level]}`;
    details.open = level === "error";
    setText(summary, t[level](problems.filter((problem) => problem.level === level).length));
    fill(list, problems.map(drawProblem));
  }
  return { element: h("div", { class: "log-notices" }, failure, details), show };
}
