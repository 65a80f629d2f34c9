import { createRequire } from "node:module";
import { dirname, join } from "node:path";
import { within } from "../async/deadline.ts";
import { AircheckError } from "../base/errors.ts";
import { type Card, isReadable } from "./portaudio_cards.ts";
import type { CaptureRequest, PortAudioRequest } from "./portaudio_main.ts";
import { followOutput } from "./program_output.ts";

export { type Card, findCard } from "./portaudio_cards.ts";

const LIST_TIMEOUT_MS = 30_000;

/** The system's libraries, and the name of the build that ships in the `naudiodon` package. */
const LIBRARIES: Partial<Record<typeof Deno.build.os, { system: string[]; shipped: string }>> = {
  windows: {
    system: ["portaudio.dll", "portaudio_x64.dll", "libportaudio-2.dll"],
    shipped: "portaudio_x64.dll",
  },
  darwin: {
    system: [
      "libportaudio.2.dylib",
      "/opt/homebrew/lib/libportaudio.2.dylib",
      "/usr/local/lib/libportaudio.2.dylib",
    ],
    shipped: "libportaudio.dylib",
  },
};

/** The build in `naudiodon`, which is for x64 only. The package is optional, since npm tries to compile it. */
function shippedLibrary(name: string): string[] {
  if (Deno.build.arch !== "x86_64") return [];
  try {
    const manifest = createRequire(import.meta.url).resolve("naudiodon/package.json");
    return [join(dirname(manifest), "portaudio", "bin", name)];
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code === "MODULE_NOT_FOUND") return [];
    throw error;
  }
}

/** The program and arguments of a process that captures a card; see portaudio_main.ts. Keep its stdin open. */
export function portAudioCommand(capture?: CaptureRequest): string[] {
  const { system, shipped } = LIBRARIES[Deno.build.os] ??
    { system: ["libportaudio.so.2"], shipped: "libportaudio.so.2" };
  const chosen = Deno.env.get("AIRCHECK_PORTAUDIO");
  const request: PortAudioRequest = {
    libraries: chosen ? [chosen] : [...system, ...shippedLibrary(shipped)],
    capture,
  };
  const flags = [
    "--quiet",
    "--no-config",
    "--no-lock",
    "--no-prompt",
    "--node-modules-dir=none",
    "--allow-ffi",
  ];
  return [
    Deno.execPath(),
    "run",
    ...flags,
    import.meta.resolve("./portaudio_main.ts"),
    JSON.stringify(request),
  ];
}

/** The sound cards that can be recorded. On Linux, one that a program holds may be missing. */
export async function listCards(): Promise<Card[]> {
  return (await listEveryCard()).filter(isReadable);
}

/** The same, and the ways to them that cannot be read, which a setting may still name. */
export async function listEveryCard(): Promise<Card[]> {
  const [program, ...args] = portAudioCommand();
  const child = new Deno.Command(program, { args, stdin: "null", stdout: "piped", stderr: "piped" }).spawn();
  // ALSA and JACK print their complaints first.
  let lastLine = "";
  const end = await within(LIST_TIMEOUT_MS, followOutput(child, (line) => lastLine = line));
  if (end?.success) return JSON.parse(lastLine);
  // This throws if it has just ended.
  if (!end) await Promise.allSettled([Promise.try(() => child.kill("SIGKILL"))]);
  throw new AircheckError("failed", end?.lastWords || `PortAudio ${end ? "crashed" : "does not answer"}`);
}
