// Keeping the site's audio in step with the merge folders.
import { join } from "node:path";
import { AircheckError, messageOf } from "../../base/errors.ts";
import { statIfExists, writeWhole } from "../../files/write_whole.ts";
import { log } from "../../base/log.ts";
import { DAY_MS } from "../../time/span.ts";
import { inspectAudioFile } from "../audio_file.ts";
import type { DeliveryContext } from "../context.ts";
import type { WorkOptions } from "../disc/disc.ts";
import type { EpisodeName } from "../episode_name.ts";
import { addressOf } from "./address.ts";
import { type Episode, loadEpisodes, LOCAL, noteEpisode, noteFile } from "./records.ts";
import type { DistSettings } from "./settings.ts";
import type { SourceFile, Sources } from "./sources.ts";

/** A site that is being built. */
export interface Site extends DeliveryContext {
  readonly dist: DistSettings;
  readonly secret: string;
}

/** The stamp of an episode's audio. */
function stampOfAudio({ byteLength, modifiedMs }: Episode | SourceFile): string {
  return `${byteLength}-${modifiedMs}`;
}

/** The name is plain ASCII, which every host and every FTP server takes as it is. */
function audioPath({ dist, secret }: Site, { fields, time, extension }: EpisodeName): string {
  const name = `${time.replace(" ", "_").replaceAll(":", "-")}.${extension}`;
  return [addressOf(secret, fields), dist.audio_folder, name].filter(Boolean).join("/");
}

async function* unchangedBytes(path: string, byteLength: number): AsyncGenerator<Uint8Array> {
  let count = 0;
  for await (const chunk of (await Deno.open(path)).readable) {
    count += chunk.length;
    yield chunk;
  }
  if (count !== byteLength) throw new AircheckError("failed", "it changed while it was being copied");
}

async function place(site: Site, episode: Episode, origin: string, signal?: AbortSignal): Promise<Episode> {
  const target = join(site.dist.folder, episode.path);
  await writeWhole(target, unchangedBytes(origin, episode.byteLength), { overwrite: true, signal });
  noteFile(site.database, LOCAL, episode.path, stampOfAudio(episode));
  noteEpisode(site.database, episode.name, episode);
  return episode;
}

/** The episode as it should be now: `known` itself if nothing had to be copied, undefined if it cannot be had. */
async function refresh(
  site: Site,
  known: Episode | undefined,
  source: SourceFile | undefined,
  signal?: AbortSignal,
): Promise<Episode | undefined> {
  const path = audioPath(site, (source ?? known)!);
  const copy = known && await statIfExists(join(site.dist.folder, known.path));
  if (known && copy?.size === known.byteLength && stampOfAudio(source ?? known) === stampOfAudio(known)) {
    return path === known.path
      ? known
      : await place(site, { ...known, path }, join(site.dist.folder, known.path), signal);
  }
  if (!source) return undefined;
  const audio = await inspectAudioFile(source.path, join(site.stateDir, "cache", ".dist")).catch((error) => {
    // Like any other stray file in a merge folder, one with no audio is no reason for an alarm.
    log.warn(messageOf(error));
  });
  if (!audio) return copy ? known : undefined;
  const { path: origin, isGrowing: _, ...facts } = source;
  return await place(
    site,
    { ...facts, path, origin, durationMs: audio.endMs - audio.startMs },
    origin,
    signal,
  );
}

/** Copies what is new or changed, and returns the episodes that the site is to have. */
export async function syncEpisodes(
  site: Site,
  sources: Sources,
  { signal, onProgress }: WorkOptions,
): Promise<{ episodes: Episode[]; copied: number; problems: string[] }> {
  const { keep_days } = site.dist;
  const known = loadEpisodes(site.database);
  const files = new Map(sources.files.map((file) => [file.name, file]));
  const names = [...new Set([...known.keys(), ...files.keys()])];
  const result = { episodes: [] as Episode[], copied: 0, problems: [...sources.problems] };
  for (const [index, name] of names.entries()) {
    const [before, source] = [known.get(name), files.get(name)];
    const isWanted = keep_days > 0
      ? site.ageGuard.ageMs((source ?? before)!.startMs) <= keep_days * DAY_MS
      : !!source || sources.problems.length > 0;
    const episode = !isWanted
      ? undefined
      : source?.isGrowing
      ? before
      : await refresh(site, before, source, signal).catch((error) => {
        signal?.throwIfAborted();
        result.problems.push(`Cannot publish ${source?.path ?? name}: ${messageOf(error)}`);
        return before;
      });
    if (episode) result.episodes.push(episode);
    else if (before) noteEpisode(site.database, name, undefined);
    if (episode && episode !== before) result.copied++;
    onProgress?.(index + 1, names.length);
  }
  return result;
}
