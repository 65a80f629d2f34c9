import { createMeter, type Level } from "../ui/meter.ts";
import { showError } from "../ui/toast.ts";
import type { Player } from "./player.ts";

/** About two frames' worth, so that no peak falls between two looks. */
const WINDOW_SAMPLES = 2048;

type Capturable = HTMLAudioElement & { captureStream?(): MediaStream };

/** Feeds a copy of what an element plays to `input`. */
function tap(context: AudioContext, audio: Capturable, input: AudioNode): void {
  const stream = audio.captureStream?.();
  if (!stream) {
    // Safari gives no copy: the sound itself has to go through the context.
    const source = context.createMediaElementSource(audio);
    for (const node of [input, context.destination]) source.connect(node);
    return;
  }
  let source: AudioNode | undefined;
  // Each new address brings a new track.
  const listen = (track: MediaStreamTrack): void => {
    source?.disconnect();
    for (const old of stream.getTracks().filter((other) => other !== track)) {
      old.stop();
      stream.removeTrack(old);
    }
    source = context.createMediaStreamSource(new MediaStream([track]));
    source.connect(input);
  };
  stream.getAudioTracks().forEach(listen);
  stream.addEventListener("addtrack", ({ track }) => listen(track));
}

function openAnalysers(elements: readonly HTMLAudioElement[]): AnalyserNode[] {
  const context = new AudioContext();
  // Mono goes to both sides.
  const input = new GainNode(context, { channelCount: 2, channelCountMode: "explicit" });
  const sides = input.connect(context.createChannelSplitter(2));
  for (const audio of elements) tap(context, audio, input);
  return [0, 1].map((side) =>
    sides.connect(new AnalyserNode(context, { fftSize: WINDOW_SAMPLES }), side) as AnalyserNode
  );
}

/** The level of what is playing, left and right. */
export function createLevelMeter(player: Player): HTMLElement {
  const meter = createMeter({ redLineDb: player.display.meter_red_line, hasScale: true });
  const samples = new Float32Array(WINDOW_SAMPLES);
  let analysers: AnalyserNode[] | undefined;

  function levelOf(analyser: AnalyserNode): Level {
    analyser.getFloatTimeDomainData(samples);
    let [peak, power] = [0, 0];
    for (const sample of samples) {
      peak = Math.max(peak, Math.abs(sample));
      power += sample * sample / WINDOW_SAMPLES;
    }
    return { peakDb: 20 * Math.log10(peak), rmsDb: 10 * Math.log10(power) };
  }

  // A context may start only within a click. Where it is only for the meter, it waits so as not to delay the sound.
  const carriesSound = !(player.playback.elements[0] as Capturable).captureStream;
  player.watch(["isPlaying", "isLoading"], ({ isPlaying, isLoading }) => {
    if (!isPlaying) return meter.show([]);
    if (isLoading && !carriesSound) return;
    analysers ??= openAnalysers(player.playback.elements);
    (analysers[0].context as AudioContext).resume().catch(showError);
  });
  player.watch(
    ["playheadMs"],
    ({ isPlaying }) => isPlaying && analysers && meter.show(analysers.map(levelOf)),
  );
  return meter.element;
}
