import type { SettingsJson } from "../../routes/console/settings.ts";
import type { EverydaySetting } from "../../src/settings/edit_everyday.ts";
import { api, ApiError } from "../ui/api.ts";
import { savedText, splitKey, valueOf } from "./settings_field.ts";

/** The saved settings, and what has been typed over them. */
export class SettingsDraft {
  saved: SettingsJson = { file: "", settings: [] };
  /** Why the server refused a value, by its key. */
  readonly faults: Map<string, string> = new Map();
  readonly #typed = new Map<string, string>();

  /** The settings whose text differs from the file's. */
  get changed(): EverydaySetting[] {
    return this.saved.settings.filter((setting) => this.textOf(setting) !== savedText(setting));
  }

  textOf(setting: EverydaySetting): string {
    return this.#typed.get(setting.key) ?? savedText(setting);
  }

  type(setting: EverydaySetting, text: string): void {
    if (text === savedText(setting)) this.#typed.delete(setting.key);
    else this.#typed.set(setting.key, text);
  }

  /** Gives every channel that has these settings the same values. */
  copyToAll(models: readonly EverydaySetting[]): void {
    for (const setting of this.saved.settings) {
      const model = models.find(({ key }) => splitKey(key).name === splitKey(setting.key).name);
      if (model) this.type(setting, this.textOf(model));
    }
  }

  discard(): void {
    this.#typed.clear();
    this.faults.clear();
  }

  /** Sends only what was changed, so that another admin's changes stay. False if `faults` says why not. */
  async save(): Promise<boolean> {
    const { changed } = this;
    const body = Object.fromEntries(
      changed.map((setting) => [setting.key, valueOf(setting, this.textOf(setting))]),
    );
    this.faults.clear();
    try {
      this.saved = await api<SettingsJson>("/api/settings", { method: "PATCH", body });
      this.discard();
      return true;
    } catch (error) {
      const errors = (error instanceof ApiError && error.problem.errors || []) as {
        key: string;
        message: string;
      }[];
      for (const { key, message } of errors) {
        // The fault may be in one item of a list, or in the table around the key.
        const at = changed.find((setting) => `${setting.key}.`.startsWith(`${key.replace(/\[\d+\]$/, "")}.`));
        if (at) this.faults.set(at.key, message);
      }
      if (this.faults.size === 0) throw error;
      return false;
    }
  }
}
