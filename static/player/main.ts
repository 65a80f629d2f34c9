// The player's page.
import type { ChannelJson } from "../../routes/channels.ts";
import type { SessionJson } from "../../routes/access/session.ts";
import { messageOf } from "../../src/base/errors.ts";
import { mountAccount } from "../console/account.ts";
import { api } from "../ui/api.ts";
import { loadDisplay } from "../ui/display.ts";
import { fill, h } from "../ui/dom.ts";
import { messages } from "../ui/messages.ts";
import { mountShell } from "../ui/shell.ts";
import { showError } from "../ui/toast.ts";
import { keepAddress, readAddress } from "./address.ts";
import { goToAudio, watchArchive } from "./archive.ts";
import { createCalendar } from "./calendar.ts";
import { createChannelList } from "./channel_list.ts";
import { createClock } from "./clock.ts";
import { createCommands } from "./commands.ts";
import { createDeck } from "./deck.ts";
import { createIncidents } from "./incidents.ts";
import { listenToKeys } from "./keyboard.ts";
import { createPanels } from "./panels.ts";
import { Player } from "./player.ts";
import { preferences } from "./preferences.ts";
import { createRangeBar } from "./range_bar.ts";
import { createShare } from "./share.ts";
import { createTimeline } from "./timeline.ts";
import { createTrack } from "./track.ts";

const t = messages({
  noChannels: [
    "There are no channels yet. Add one to the settings file.",
    "チャンネルがありません。設定ファイルに追加してください。",
  ],
});

const shell = mountShell();

function draw(player: Player, session: SessionJson): void {
  const { classList } = shell.main;
  const track = createTrack(player);
  const focusTrack = (): void => track.focus({ preventScroll: true, focusVisible: false } as FocusOptions);
  const clock = createClock(player, focusTrack);
  const panels = createPanels(player, session.export);
  const commands = createCommands(player, { clock, canExport: session.export, addRange: panels.addRange });
  const calendar = createCalendar(player, () => {
    classList.remove("choosing-day");
    goToAudio(player).catch(showError);
  });
  const openCalendar = (): void => {
    if (classList.toggle("choosing-day")) calendar.querySelector<HTMLElement>("[tabindex='0']")!.focus();
  };
  const desk = h("div", { class: "desk" }, [
    createDeck(player, commands, clock, openCalendar),
    createTimeline(player, commands, track),
    createRangeBar(player, commands, createShare(player, session.access === "users"), panels.findRange),
  ]);
  const browser = h(
    "div",
    { class: "browser" },
    createChannelList(player),
    calendar,
    createIncidents(player, session.export),
  );
  // A control pressed with the mouse would keep the focus, and take the next Space or arrow key for itself.
  shell.main.addEventListener("click", ({ detail }) => {
    const isKept = document.activeElement?.matches(".desk button, .browser :is(button, input)");
    if (detail > 0 && isKept) focusTrack();
  });
  classList.add("player");
  fill(shell.main, browser, desk, panels.element, player.playback.elements);
  listenToKeys(Object.values(commands), clock);
}

async function start(): Promise<void> {
  const session = await mountAccount(shell);
  const [display, channels] = await Promise.all([loadDisplay(), api<ChannelJson[]>("/api/channels")]);
  if (channels.length === 0) return fill(shell.main, h("h1", { class: "empty" }, t.noChannels));
  const { asked, ...opening } = readAddress(display, channels);
  const player = new Player(display, channels, opening);
  draw(player, session);
  watchArchive(player);
  keepAddress(player);
  player.watch(["channelId", "date"], ({ date }) => shell.setTitle(`${player.channel.title} ${date}`));
  for (const audio of preferences.sinkId ? player.playback.elements : []) {
    audio.setSinkId?.(preferences.sinkId).catch((error) =>
      console.warn("The chosen output device is gone", error)
    );
  }
  if (asked === "live") player.playLatest();
  if (asked === "nothing" && !player.channel.growing) goToAudio(player).catch(showError);
}

await start().catch((error) =>
  fill(shell.main, h("p", { class: "banner danger", role: "alert" }, messageOf(error)))
);
