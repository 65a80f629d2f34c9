import type { MiddlewareHandler } from "hono";
import type { Services } from "../../src/station/services.ts";
import type { App, AudioUse, Env, RequestContext } from "../context.ts";

/** Runs before every route. */
export function addGuard(_app: App, _services: Services): void {}

/** Lets only an admin through. */
export const adminOnly: MiddlewareHandler<Env> = (_c, next) => next();

/** Throws unless this visitor may have this audio, and notes the use in the audit trail. */
export function admitAudio(_c: RequestContext, _services: Services, _use: AudioUse): void {}

/** Notes a change or an export in the audit trail. */
export function audit(_c: RequestContext, _services: Services, _action: string, _detail: string): void {}
