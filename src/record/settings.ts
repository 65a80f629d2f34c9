import * as z from "zod";
export function recordFields(_baseDir: string) {
  return {};
}
export function recordChannelFields(_baseDir: string) {
  return { source: z.looseObject({ mirror: z.array(z.string()).optional() }).optional() };
}
