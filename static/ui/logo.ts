import type { Display } from "./display.ts";
import { type Attributes, h } from "./dom.ts";

/** A channel's logo, if it has one. One that cannot be loaded leaves no broken picture behind. */
export function channelLogo(
  { logos }: Display,
  id: string,
  attributes: Attributes = {},
): HTMLElement | undefined {
  if (!Object.hasOwn(logos, id)) return undefined;
  const logo: HTMLElement = h("img", {
    src: logos[id],
    alt: "",
    onerror: () => logo.remove(),
    ...attributes,
  });
  return logo;
}
