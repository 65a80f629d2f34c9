import { isAbsolute, relative } from "node:path";

/** Whether `inner` is the folder `outer`, or lies in it. Links are not followed. */
export function isWithin(inner: string, outer: string): boolean {
  const way = relative(outer, inner);
  return !/^\.\.($|[/\\])/.test(way) && !isAbsolute(way);
}
