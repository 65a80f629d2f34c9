import * as z from "zod";
import { AircheckError } from "../../src/base/errors.ts";
import { say } from "../../src/base/words/phrase.ts";
import { type AlarmJson, alarmJson, eventJson, wordsJson } from "../../src/monitor/alarm_json.ts";
import type { Alarm } from "../../src/monitor/event_table.ts";
import { TEST_KIND } from "../../src/monitor/notify.ts";
import { type Reader, readerIn } from "../../src/monitor/wording.ts";
import { validate } from "../../src/schema/validate.ts";
import { notifierNames } from "../../src/station/notifying.ts";
import type { Services } from "../../src/station/services.ts";
import { daySpan } from "../../src/time/broadcast_day.ts";
import { isBareDate, parseDate, parseTime } from "../../src/time/parse.ts";
import { adminOnly, audit, visitorName } from "../access/guard.ts";
import type { App, RequestContext } from "../context.ts";
import { answerLanguage } from "../language.ts";

const whole = z.string().regex(/^\d{1,15}$/, "must be a whole number").transform(Number);

const eventQuery = z.object({
  limit: whole.pipe(z.number().min(1).max(1000)).default(100),
  after: whole.optional(),
  before: whole.optional(),
  kind: z.string().optional(),
  subject: z.string().optional(),
  from: z.string().optional(),
  to: z.string().optional(),
});

/** The standing alarms, their acknowledgement, and the events. */
export function addAlarmRoutes(app: App, services: Services): void {
  const { station, alarms } = services;

  const readerOf = (c: RequestContext): Reader => readerIn(answerLanguage(c), station.settings.channels);

  function standing(c: RequestContext): Response {
    const reader = readerOf(c);
    const list: AlarmJson[] = alarms.standing().map((alarm) =>
      alarmJson(alarm, station.calendar.timeZone, reader)
    );
    return c.json({ alarms: list }, 200, { "Cache-Control": "no-store" });
  }

  function acknowledge(c: RequestContext, chosen: readonly Alarm[]): Response {
    for (const { id, kind, subject } of chosen.filter(({ acknowledged }) => !acknowledged)) {
      alarms.acknowledge(id, visitorName(c));
      audit(c, services, "alarm-acknowledge", `${kind} ${subject}`);
    }
    return standing(c);
  }

  /** A bare date means the start or the end of that broadcast day. */
  function edgeOf(text: string | undefined, edge: "fromMs" | "toMs"): number | undefined {
    if (!text) return undefined;
    return isBareDate(text)
      ? daySpan(parseDate(text), station.calendar)[edge]
      : parseTime(text, station.calendar);
  }

  app.get("/api/alarms", standing);

  app.post("/api/alarms/acknowledge", adminOnly, (c) => acknowledge(c, alarms.standing()));

  app.post("/api/alarms/:id/acknowledge", adminOnly, (c) => {
    const chosen = alarms.standing().filter(({ id }) => String(id) === c.req.param("id"));
    if (chosen.length > 0) return acknowledge(c, chosen);
    throw new AircheckError("not-found", `Alarm ${c.req.param("id")} is not standing: it may have cleared`);
  });

  app.post("/api/alarms/test", adminOnly, (c) => {
    const targets = notifierNames(station.settings);
    if (targets.length === 0) {
      throw new AircheckError("conflict", "Neither alarms.webhook nor alarms.email is set");
    }
    alarms.note(
      TEST_KIND,
      "alarms",
      `${visitorName(c)} is testing that alarms arrive`,
      say("test", { user: visitorName(c) }),
    );
    audit(c, services, "alarm-test", targets.join(", "));
    return c.json({ targets }, 202);
  });

  app.get("/api/events", (c) => {
    const given = Object.fromEntries(Object.entries(c.req.query()).filter(([, value]) => value !== ""));
    const { after, before, from, to, ...rest } = validate(eventQuery, given, "The query");
    const filter = {
      ...rest,
      afterId: after,
      beforeId: before,
      fromMs: edgeOf(from, "fromMs"),
      toMs: edgeOf(to, "toMs"),
    };
    const reader = readerOf(c);
    const events = alarms.events(filter).map((event) => ({
      ...eventJson(event, station.calendar.timeZone),
      ...wordsJson(event, reader),
    }));
    return c.json({ events }, 200, { "Cache-Control": "no-store" });
  });
}
