// A tile's waveform and spectrum.
import type { MeterJson } from "../../routes/recording/meters.ts";
import { h } from "../ui/dom.ts";
import { color } from "../ui/theme.ts";

/** A picture of a channel's newest audio. */
interface Scope {
  readonly element: HTMLCanvasElement;
  /** With no reading it is left empty. */
  draw(reading?: MeterJson): void;
}

type Painter = (pen: CanvasRenderingContext2D, width: number, height: number, reading: MeterJson) => void;

const SPECTRUM_FLOOR_DB = -80;

const PAINTERS: Record<"waveform" | "spectrum", Painter> = {
  waveform(pen, width, height, { waveform }) {
    pen.beginPath();
    for (const [index, value] of waveform.entries()) {
      pen.lineTo(index * width / (waveform.length - 1), height / 2 * (1 - value / 130));
    }
    pen.lineWidth = 1.25 * devicePixelRatio;
    pen.lineJoin = "round";
    pen.strokeStyle = color("wave");
    pen.stroke();
  },
  spectrum(pen, width, height, { spectrum }) {
    const edge = (band: number): number => Math.round(band * width / spectrum.length);
    pen.fillStyle = color("wave");
    for (const [band, db] of spectrum.entries()) {
      const barHeight = Math.max(1, Math.round(height * (1 - db / SPECTRUM_FLOOR_DB)));
      pen.fillRect(edge(band), height - barHeight, edge(band + 1) - edge(band) - 1, barHeight);
    }
  },
};

/** A canvas that draws one kind of picture, sharply at whatever size the page gives it. */
export function createScope(kind: keyof typeof PAINTERS, signal: AbortSignal): Scope {
  const element = h("canvas", { class: kind, "aria-hidden": true });
  const pen = element.getContext("2d")!;
  // Measuring at each drawing would lay the page out again for every tile.
  const observer = new ResizeObserver(([{ contentRect }]) => {
    element.width = Math.round(contentRect.width * devicePixelRatio);
    element.height = Math.round(contentRect.height * devicePixelRatio);
  });
  observer.observe(element);
  signal.addEventListener("abort", () => observer.disconnect());
  return {
    element,
    draw(reading): void {
      const { width, height } = element;
      pen.clearRect(0, 0, width, height);
      if (reading && width > 0) PAINTERS[kind](pen, width, height, reading);
    },
  };
}
