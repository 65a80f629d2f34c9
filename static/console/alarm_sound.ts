const RATE = 24_000;
const CYCLE_S = 2;
const BEEP_S = 0.18;
/** When each beep of a cycle starts, and its pitch in Hz. */
const BEEPS = [[0, 880], [0.25, 660], [0.5, 880], [0.75, 660]];

function createCycle(): AudioBuffer {
  const buffer = new AudioBuffer({ length: CYCLE_S * RATE, sampleRate: RATE });
  for (const [startS, hz] of BEEPS) {
    const length = Math.round(BEEP_S * RATE);
    const beep = Float32Array.from({ length }, (_, index) => {
      const fade = Math.min(1, index / 200, (length - index) / 200);
      return 0.3 * fade * Math.sin(2 * Math.PI * hz * index / RATE);
    });
    buffer.copyToChannel(beep, 0, startS * RATE);
  }
  return buffer;
}

/** The alarm's beeping. It is a loop in the audio engine, which a background tab does not slow as it does timers. */
export class AlarmSound {
  readonly #onBlocked: (isBlocked: boolean) => void;
  #context: AudioContext | undefined;

  /** Browsers keep a page silent until someone has touched it; `onBlocked` tells whether that is so. */
  constructor(signal: AbortSignal, onBlocked: (isBlocked: boolean) => void) {
    this.#onBlocked = onBlocked;
    for (const type of ["click", "keyup"]) addEventListener(type, () => this.#context?.resume(), { signal });
    signal.addEventListener("abort", () => this.ring(false));
  }

  ring(isOn: boolean): void {
    if (isOn === !!this.#context) return;
    this.#context?.close();
    const context = this.#context = isOn ? new AudioContext() : undefined;
    const report = (): void => this.#onBlocked(this.#context?.state === "suspended");
    if (!context) return report();
    const source = new AudioBufferSourceNode(context, { buffer: createCycle(), loop: true });
    source.connect(context.destination);
    source.start();
    context.addEventListener("statechange", report);
    // One that is allowed to sound also starts out suspended.
    setTimeout(report, 500);
  }
}
