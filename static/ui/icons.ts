/** Outlines on a 16 by 16 grid. Those that end in `z` are filled. */
const PATHS = {
  play: "M5 3l8 5-8 5z",
  stop: "M4 4h8v8H4z",
  fast: "M2.5 4l5 4-5 4zM9 4l5 4-5 4z",
  back: "M13.5 4l-5 4 5 4zM7 4L2 8l5 4z",
  record: "M8 4a4 4 0 100 8 4 4 0 000-8z",
  fromMark: "M3.5 3.5v9M7 4l5.5 4L7 12z",
  toMark: "M12.5 3.5v9M3.5 4L9 8l-5.5 4z",
  fit: "M2 3.5v9M14 3.5v9M4.5 8h7M6.5 6l-2 2 2 2M9.5 6l2 2-2 2",
  keyboard: "M1.5 4h13v8.5h-13V4M4.5 6.8v.1M8 6.8v.1M11.5 6.8v.1M5 9.8h6",
  left: "M10 3L5 8l5 5",
  right: "M6 3l5 5-5 5",
  up: "M3 10l5-5 5 5",
  down: "M3 6l5 5 5-5",
  plus: "M8 3v10M3 8h10",
  minus: "M3 8h10",
  close: "M4 4l8 8M12 4l-8 8",
  check: "M3 8.5l3.5 3.5L13 4.5",
  download: "M8 2v8M4.5 7L8 10.5 11.5 7M3 13.5h10",
  link: "M6.5 9.5l3-3M7 4.5l1-1a3.2 3.2 0 014.5 4.5l-1 1M9 11.5l-1 1A3.2 3.2 0 013.5 8l1-1",
  copy: "M5.5 5.5h8v8h-8v-8M10.5 3.5v-1h-8v8h1",
  code: "M5.5 4.5L2 8l3.5 3.5M10.5 4.5L14 8l-3.5 3.5",
  search: "M7 2.5a4.5 4.5 0 100 9 4.5 4.5 0 000-9M10.5 10.5L14 14",
  lock: "M3.5 7.5h9v6h-9v-6M5.5 7.5V5a2.5 2.5 0 015 0v2.5",
  user: "M8 2.5a2.75 2.75 0 100 5.5 2.75 2.75 0 000-5.5M2.5 13.5c.6-2.3 2.6-3.5 5.5-3.5s4.9 1.2 5.5 3.5",
  speaker: "M2 6h2.5L8 3v10l-3.5-3H2V6M10.5 6a3 3 0 010 4M12.5 4a6 6 0 010 8",
  alarm: "M8 2l6.5 11.5h-13L8 2M8 6.5v3M8 11.5v.1",
  sliders: "M2 5h12M2 11h12M6 3v4M10.5 9v4",
  theme: "M8 2a6 6 0 100 12A6 6 0 008 2v12M10 4v8M12 6v4",
  again: "M13 8a5 5 0 11-1.5-3.6M12 1.8v3H9",
  calendar: "M2.5 3.5h11v10h-11v-10M2.5 6.5h11M5.5 2v2M10.5 2v2",
};

/** The icons there are. */
export type IconName = keyof typeof PATHS;

/** An icon in the colour of the text. Screen readers skip it, so label a button that has nothing else. */
export function icon(name: IconName): SVGElement {
  const [svg, path] = ["svg", "path"].map((tag) =>
    document.createElementNS("http://www.w3.org/2000/svg", tag)
  );
  svg.setAttribute("viewBox", "0 0 16 16");
  svg.setAttribute("aria-hidden", "true");
  svg.setAttribute("class", PATHS[name].endsWith("z") ? "icon solid" : "icon");
  path.setAttribute("d", PATHS[name]);
  svg.append(path);
  return svg;
}
