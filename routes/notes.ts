import * as z from "zod";
import { addNote, type Note, removeNote } from "../src/archive/notes/note_book.ts";
import type { NoteKind } from "../src/archive/notes/note_file.ts";
import { AircheckError } from "../src/base/errors.ts";
import { formatNote, listNotes, noteBookOf } from "../src/station/notes.ts";
import type { Services } from "../src/station/services.ts";
import { parseEnd, parseTime } from "../src/time/parse.ts";
import { adminOnly, isAdmin, listenersOnly } from "./access/guard.ts";
import type { App, RequestContext } from "./context.ts";
import { jsonBody } from "./json_body.ts";

const draftSchema = z.strictObject({ from: z.string(), to: z.string(), text: z.string().default("") });

function authorOf(c: RequestContext): string {
  const { account } = c.get("visitor");
  if (!account) throw new AircheckError("unauthorized", "Sign in to add or remove a note");
  return account.name;
}

function addRoutesOf(app: App, services: Services, kind: NoteKind): void {
  const { station } = services;
  const path = `/api/channels/:id/${kind}s`;
  const mayChange = kind === "hold" ? adminOnly : listenersOnly;
  const channelIdOf = (c: RequestContext): string => station.channel(c.req.param("id")!).id;
  const audit = (c: RequestContext, verb: string, { id, text, fromMs, toMs }: Note): void =>
    services.access.trail.note(c.get("visitor"), `${kind}-${verb}`, `${id} ${text}`, {
      channelId: channelIdOf(c),
      span: { fromMs, toMs },
    });

  app.get(path, async (c) => {
    const { from, to, q } = c.req.query();
    const fromMs = from ? parseTime(from, station.calendar) : 0;
    const span = { fromMs, toMs: to ? parseEnd(to, fromMs, station.calendar) : Infinity };
    return c.json(await listNotes(station, channelIdOf(c), kind, { span, text: q }));
  });

  app.post(path, mayChange, async (c) => {
    const [by, id] = [authorOf(c), channelIdOf(c)];
    const { from, to, text } = await jsonBody(c, draftSchema);
    const fromMs = parseTime(from, station.calendar);
    const draft = {
      fromMs,
      toMs: parseEnd(to, fromMs, station.calendar),
      text,
      by,
      createdMs: station.clock.nowMs(),
    };
    const note = await addNote(noteBookOf(station, id), kind, draft);
    audit(c, "add", note);
    return c.json(formatNote(station, id, kind, note), 201);
  });

  app.delete(`${path}/:entry`, mayChange, async (c) => {
    const by = authorOf(c);
    const note = await removeNote(noteBookOf(station, channelIdOf(c)), kind, c.req.param("entry")!, {
      by,
      timeMs: station.clock.nowMs(),
      check(note): void {
        if (note.by !== by && !isAdmin(c)) {
          throw new AircheckError("forbidden", "Only its author or an admin may remove a note");
        }
      },
    });
    audit(c, "remove", note);
    return c.body(null, 204);
  });
}

/** A channel's notes and holds. Anyone who is signed in may add a note, and an admin a hold. */
export function addNoteRoutes(app: App, services: Services): void {
  addRoutesOf(app, services, "note");
  addRoutesOf(app, services, "hold");
}
