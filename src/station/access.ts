import type { Station } from "./station.ts";

export type AccessService = AsyncDisposable;
export function startAccess(_station: Station): Promise<AccessService> {
  return Promise.resolve({ [Symbol.asyncDispose]: () => Promise.resolve() });
}
export function tlsOptions(_station: Station): Promise<Deno.TlsCertifiedKeyPem | undefined> {
  return Promise.resolve(undefined);
}
export function announceSetup(_access: AccessService, _url: string): void {}
