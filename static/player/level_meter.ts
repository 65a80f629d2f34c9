import { createMeter, type Level } from "../ui/meter.ts";
import { showError } from "../ui/toast.ts";
import type { Player } from "./player.ts";
import { shadowOf } from "./shadow.ts";

/** About two frames' worth, so that no peak falls between two looks. */
const WINDOW_SAMPLES = 2048;

type Capturable = HTMLAudioElement & { captureStream?(): MediaStream };

interface Analysis {
  readonly context: AudioContext;
  readonly input: AudioNode;
  readonly sides: readonly AnalyserNode[];
}

function openAnalysis(): Analysis {
  // Small buffers would be used for the sound too, and run dry on a busy machine.
  const context = new AudioContext({ latencyHint: "playback" });
  // Mono goes to both sides.
  const input = new GainNode(context, { channelCount: 2, channelCountMode: "explicit" });
  const splitter = input.connect(context.createChannelSplitter(2));
  const sides = [0, 1].map((side) => {
    const analyser = new AnalyserNode(context, { fftSize: WINDOW_SAMPLES });
    splitter.connect(analyser, side);
    return analyser;
  });
  return { context, input, sides };
}

/** Listens to a copy of what an element plays. Each new address brings a new track. */
function listenToCopy(audio: HTMLAudioElement, stream: MediaStream, analysis: () => Analysis): void {
  let source: MediaStreamAudioSourceNode | undefined;
  // The copy of a muted element is not muted.
  const connect = (): void => void (audio.muted ? source?.disconnect() : source?.connect(analysis().input));
  audio.addEventListener("volumechange", connect);
  stream.addEventListener("addtrack", ({ track }) => {
    source?.disconnect();
    for (const old of source?.mediaStream.getTracks() ?? []) {
      old.stop();
      stream.removeTrack(old);
    }
    source = analysis().context.createMediaStreamSource(new MediaStream([track]));
    connect();
  });
}

function levelOf(analyser: AnalyserNode): Level {
  const samples = new Float32Array(WINDOW_SAMPLES);
  analyser.getFloatTimeDomainData(samples);
  let [peak, power] = [0, 0];
  for (const sample of samples) {
    peak = Math.max(peak, Math.abs(sample));
    power += sample * sample / WINDOW_SAMPLES;
  }
  return { peakDb: 20 * Math.log10(peak), rmsDb: 10 * Math.log10(power) };
}

/** The level of what is playing, left and right. */
export function createLevelMeter(player: Player): HTMLElement {
  const meter = createMeter({ redLineDb: player.display.meter_red_line, hasScale: true });
  const elements: readonly Capturable[] = player.playback.elements;
  let analysis: Analysis | undefined;
  let shadow: HTMLAudioElement | undefined;
  // Only Chromium copies the sound without passing it through small buffers, which run dry on a busy machine.
  const copied = navigator.vendor.startsWith("Google") ? elements : [];
  // Its copy is often silent if it is asked for once the audio has started.
  const copies = copied.flatMap((audio) => audio.captureStream?.() ?? []);
  for (const [at, copy] of copies.entries()) {
    listenToCopy(elements[at], copy, () => analysis ??= openAnalysis());
  }
  // The first context starts the browser's audio service, which is slow. It is done once the page is drawn, so
  // that the first click does not wait for it.
  requestAnimationFrame(() =>
    setTimeout(() => {
      if (copies.length === 0 || player.state.isPlaying) return;
      (analysis ??= openAnalysis()).context.suspend().catch(showError);
    })
  );

  player.watch(["isPlaying"], ({ isPlaying }) => {
    // In Safari the context must start within the click, and the shadow must load within it.
    if (isPlaying && copies.length === 0 && !analysis) {
      const { context, input } = analysis = openAnalysis();
      context.createMediaElementSource(shadow = shadowOf(elements)).connect(input);
      // A context that leads nowhere does not run.
      input.connect(new GainNode(context, { gain: 0 })).connect(context.destination);
    }
    if (isPlaying) shadow?.load();
    analysis?.context[isPlaying ? "resume" : "suspend"]().catch(showError);
    meter.show([]);
  });
  player.watch(
    ["playheadMs"],
    ({ isPlaying }) => isPlaying && analysis && meter.show(analysis.sides.map(levelOf)),
  );
  return meter.element;
}
