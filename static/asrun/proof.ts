// The report's Print and play buttons. It imports nothing, so that it can be put inside the page of a ZIP file.
const printButton = document.querySelector<HTMLButtonElement>("#print")!;
printButton.addEventListener("click", () => print());
printButton.hidden = false;

const audio = document.body.appendChild(new Audio());
let playing: HTMLAnchorElement | undefined;

function stop(): void {
  audio.pause();
  playing?.closest("tr")?.removeAttribute("aria-current");
  playing?.style.removeProperty("--at");
  playing = undefined;
}

function play(link: HTMLAnchorElement): void {
  playing = link;
  link.nextElementSibling?.remove();
  link.closest("tr")!.setAttribute("aria-current", "true");
  audio.src = link.href;
  audio.play().catch((error) => error.name === "AbortError" || console.warn("Cannot play", error));
}

audio.addEventListener("ended", stop);
audio.addEventListener(
  "timeupdate",
  () => playing?.style.setProperty("--at", `${100 * audio.currentTime / audio.duration || 0}%`),
);
audio.addEventListener("error", () => {
  const textContent = playing?.closest("table")?.dataset.failed;
  playing?.after(
    Object.assign(document.createElement("small"), { className: "error", role: "alert", textContent }),
  );
  stop();
});
document.addEventListener("click", (event) => {
  const link = (event.target as Element).closest<HTMLAnchorElement>("a.play");
  if (!link || event.ctrlKey || event.metaKey) return;
  event.preventDefault();
  const wasPlaying = link === playing;
  stop();
  if (!wasPlaying) play(link);
});
