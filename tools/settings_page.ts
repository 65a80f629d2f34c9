// Writes the tables of docs/settings.md from the schema: `deno task docs`. A test fails when they are out of date.
import * as z from "zod";
import { settingsSchema } from "../src/settings/schema.ts";

type Schema = z.core.JSONSchema.JSONSchema;

/** The page, and the line after which it is generated. */
export const PAGE = new URL("../docs/settings.md", import.meta.url);
const MARKER = "<!-- `deno task docs` writes the rest from the schema. -->\n";

/** A TOML table and its keys. */
export interface Table {
  readonly heading: string;
  readonly description?: string;
  readonly settings: { key: string; schema: Schema; isRequired: boolean }[];
}

function isTable(schema: unknown): schema is Schema {
  return typeof schema === "object" && schema !== null && "properties" in schema;
}

function tablesOf(schema: Schema, path: string, heading: string, description?: string): Table[] {
  const settings: Table["settings"] = [];
  const below: Table[] = [];
  for (const [key, child] of Object.entries(schema.properties as Record<string, Schema>)) {
    const name = path ? `${path}.${key}` : key;
    const { items, additionalProperties: each, description } = child;
    if (isTable(each)) below.push(...tablesOf(each, `${name}.ID`, `\`[${name}.ID]\``, description));
    else if (isTable(items)) below.push(...tablesOf(items, name, `\`[[${name}]]\``, description));
    else if (child.properties) below.push(...tablesOf(child, name, `\`[${name}]\``, description));
    else settings.push({ key, schema: child, isRequired: !!schema.required?.includes(key) });
  }
  return [...settings.length > 0 ? [{ heading, description, settings }] : [], ...below];
}

/** Every table of the settings file, in the schema's order. */
export function settingsTables(): Table[] {
  const schema = z.toJSONSchema(settingsSchema("."), { io: "input", unrepresentable: "any" });
  return tablesOf(schema, "", "Top level");
}

function defaultOf({ schema, isRequired }: Table["settings"][number]): string {
  if (isRequired) return "required";
  // A default that depends on the machine or on another setting is told in words.
  if (schema.default === undefined || schema.description?.includes("Default:")) return "";
  const text = JSON.stringify(schema.default).replaceAll('","', '", "');
  return text === "{}" || text === "[]" ? "" : `\`${text}\``;
}

function meaningOf({ description = "", enum: choices = [] }: Schema): string {
  const isTold = choices.every((choice) => description.includes(`\`${choice}\``));
  const list = isTold ? "" : ` One of ${choices.map((choice) => `\`${choice}\``).join(", ")}.`;
  return (description + list).replaceAll("|", "\\|");
}

/** The page's own introduction, followed by fresh tables. */
export async function settingsPage(): Promise<string> {
  const sections = settingsTables().map(({ heading, description, settings }) => {
    const rows = settings.map((setting) =>
      `| \`${setting.key}\` | ${defaultOf(setting)} | ${meaningOf(setting.schema)} |\n`
    );
    const lead = description ? `${description}\n\n` : "";
    return `\n## ${heading}\n\n${lead}| Key | Default | Meaning |\n| --- | --- | --- |\n${rows.join("")}`;
  });
  const [introduction] = (await Deno.readTextFile(PAGE)).split(MARKER);
  return introduction + MARKER + sections.join("");
}

if (import.meta.main) await Deno.writeTextFile(PAGE, await settingsPage());
