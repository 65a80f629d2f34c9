// Logs in XML: SMPTE's BXF (ST 2021) by its schema, and any other by its shape.
import { AircheckError } from "../../../base/errors.ts";
import type { CellRow } from "../delimited.ts";
import { verdictOf } from "../status_words.ts";
import { markupParser } from "./markup.ts";
import { type Fields, MAX_DEPTH, readTree, tabulate, type TreeNode } from "./records.ts";

const NONE: TreeNode[] = [];

function parse(text: string, warn: (line: number, message: string) => void): TreeNode {
  const open: TreeNode[] = [{ name: "", text: "", children: [] }];
  const parser = markupParser("xml", {
    open(name, attributes, line): void {
      if (open.length > MAX_DEPTH) {
        throw new AircheckError(
          "failed",
          `The XML is nested more than ${MAX_DEPTH} deep, or its tags are not closed.`,
          { details: { line } },
        );
      }
      // <Field name="Title"> stands for <Title>.
      const key = /^(?:field|column|col|property|attribute)$/i.test(name)
        ? attributes.name ?? attributes.Name
        : undefined;
      const children = Object.entries(key ? {} : attributes).map(([name, text]) => ({
        name,
        text,
        children: NONE,
      }));
      const node = { name: key ?? name, text: key ? attributes.value ?? "" : "", children, line };
      open.at(-1)!.children.push(node);
      open.push(node);
    },
    text(text): void {
      if (open.at(-1)!.text !== "" || text.trim() !== "") open.at(-1)!.text += text;
    },
    close(): void {
      // An array that was pushed to has room to spare, which would double the size of the tree.
      const node = open.pop()!;
      node.children = node.children.length > 0 ? node.children.slice() : NONE;
    },
  });
  parser.write(text);
  // Of a file that stops short, the entry that is cut goes: the outermost open element that is one of several.
  const cut = open.findIndex((node, at) =>
    at > 0 && (open[at - 1].children.at(-2)?.name === node.name || node.text !== "")
  );
  if (cut > 0) open[cut - 1].children.pop();
  if (open.length > 1) {
    warn(open.at(-1)!.line!, "The XML stops short, or is still being written, so entries may be missing.");
  }
  return open[0];
}

/** The nodes of a name under `node`, at any depth. */
function all(node: TreeNode | undefined, name: string): TreeNode[] {
  return node?.children.flatMap((child) => child.name === name ? [child] : all(child, name)) ?? [];
}

function textOf(node: TreeNode | undefined, ...names: string[]): string {
  return names.flatMap((name) => all(node, name)).map(({ text }) => text.trim()).find(Boolean) ?? "";
}

/** An event may also hold what was scheduled, and its media's own timecodes: only `AsRunDetail` says what aired. */
function bxfFields(event: TreeNode, detail: TreeNode | undefined): Fields {
  const [[start], [duration]] = [all(detail, "StartDateTime"), all(detail, "Duration")];
  const statuses = all(detail, "Status").map(({ text }) => text.trim());
  const utc = textOf(start, "UtcDateTime");
  return new Map([
    ["Broadcast date", textOf(start, "broadcastDate")],
    ["Aired", utc ? utc.replace(/(?<=T[\d:.]+)$/, "Z") : textOf(start, "SmpteTimeCode")],
    ["Length", textOf(duration, "SmpteTimeCode", "UtcDuration")],
    ["House number", textOf(event, "HouseNumber")],
    ["Title", textOf(all(event, "Content")[0], "Name", "Description") || textOf(event, "EventTitle", "Name")],
    ["Advertiser", textOf(event, "AdvertiserName")],
    [
      "Status",
      statuses.find((status) => verdictOf(status) === "skipped") ?? statuses.find((status) =>
        !/without/i.test(status)
      ) ?? "",
    ],
  ]);
}

/** The rows of an XML document, under headings. */
export function readXml(text: string, warn: (line: number, message: string) => void): CellRow[] {
  const root = parse(text, warn);
  if (!root.children.some(({ name }) => name === "BxfMessage")) return readTree(root);
  const events = all(root, "AsRun");
  if (events.length === 0 && all(root, "ScheduledEvent").length > 0) {
    throw new AircheckError(
      "invalid",
      "This BXF file is a schedule, and does not say what aired. Leave it out with patterns.",
    );
  }
  const records = events.flatMap((event) =>
    all(event, "AsRunDetail").map((detail) => ({ line: detail.line!, fields: bxfFields(event, detail) }))
  );
  return [...tabulate(() => records.values())()];
}
