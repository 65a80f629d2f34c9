import type { Settings } from "../settings/schema.ts";
import { FolderStore } from "./folder_store.ts";
import type { Store } from "./store.ts";

/** The store at a location. */
export function openStore(location: string, _credentials: Partial<Settings>): Store {
  return new FolderStore(location);
}
