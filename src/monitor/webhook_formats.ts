// The request body for each service. An alarm's text stays plain text: no markup, and no @-mentions.
import { eventJson } from "./alarm_json.ts";
import type { StationEvent } from "./event_table.ts";
import { type Notice, noticeOf, plainNotice, type Sender } from "./notice.ts";
import type { WebhookSettings } from "./settings.ts";

type FormatName = WebhookSettings["format"];

/** One post. A string is sent as plain text, and all else as JSON. */
export interface Post {
  readonly body: string | object;
  readonly query?: Readonly<Record<string, string>>;
}

interface Format {
  /** The pause between posts that keeps within the service's rate limit. */
  readonly restMs: number;
  post(event: StationEvent, sender: Sender): Post;
}

/** In UTF-16 units. With every sign escaped a line fits Discord's 2,000 characters, and any text ntfy's 4,096 bytes. */
const MAX_TITLE_LENGTH = 200;
const MAX_TEXT_LENGTH = 790;

function cut(text: string, length: number): string {
  return text.length > length ? `${text.slice(0, length - 1).toWellFormed()}…` : text;
}

function shortNotice(event: StationEvent, sender: Sender): Notice {
  const { title, text } = noticeOf(event, sender);
  return { title: cut(title, MAX_TITLE_LENGTH), text: cut(text, MAX_TEXT_LENGTH) };
}

function lineOf({ title, text }: Notice): string {
  return `${title}: ${text}`;
}

/** Slack and Mattermost read these characters as the start of a link or of a mention of everyone. */
function asChatText(text: string): string {
  return text.replaceAll("&", "&amp;").replaceAll("<", "&lt;").replaceAll(">", "&gt;")
    .replace(/@(?=channel|all|here|everyone)/g, "@\u200b");
}

/** One line, since a new one could begin a heading, a list or a block of code. */
function asMarkdown(text: string): string {
  return text.replace(/\s+/g, " ").replace(/[\\`*_~|[\]<>]/g, "\\$&");
}

/** Unlike a TextBlock, a TextRun is not read as Markdown. */
function cardLine(text: string, style: object = {}): object {
  return { type: "RichTextBlock", inlines: [{ type: "TextRun", text, ...style }] };
}

function adaptiveCard({ title, text }: Notice, isAlarm: boolean): object {
  return {
    $schema: "http://adaptivecards.io/schemas/adaptive-card.json",
    type: "AdaptiveCard",
    version: "1.2",
    body: [cardLine(title, { weight: "bolder", color: isAlarm ? "attention" : "default" }), cardLine(text)],
  };
}

/** The formats by name. */
export const WEBHOOK_FORMATS: Readonly<Record<FormatName, Format>> = {
  json: {
    restMs: 0,
    post: (event, sender) => ({
      body: {
        ...eventJson(event, sender.timeZone),
        station: sender.name,
        text: asChatText(lineOf(plainNotice(event, sender))),
      },
    }),
  },
  slack: {
    restMs: 1000,
    post: (event, sender) => ({
      body: { text: asChatText(lineOf(shortNotice(event, sender))), mrkdwn: false },
    }),
  },
  mattermost: {
    restMs: 100,
    post: (event, sender) => ({
      body: {
        text: asMarkdown(asChatText(lineOf(shortNotice(event, sender)))).replace(/@(?=\w)/g, "@\u200b"),
      },
    }),
  },
  discord: {
    restMs: 2000,
    post: (event, sender) => ({
      body: { content: asMarkdown(lineOf(shortNotice(event, sender))), allowed_mentions: { parse: [] } },
      // Otherwise a message that was not saved is answered with success.
      query: { wait: "true" },
    }),
  },
  teams: {
    restMs: 500,
    post: (event, sender) => ({
      body: {
        type: "message",
        attachments: [{
          contentType: "application/vnd.microsoft.card.adaptive",
          contentUrl: null,
          content: adaptiveCard(shortNotice(event, sender), event.type === "raised"),
        }],
      },
    }),
  },
  ntfy: {
    restMs: 0,
    post(event, sender): Post {
      const { title, text } = shortNotice(event, sender);
      const urgency = event.type === "raised" && { priority: "high", tags: "rotating_light" };
      // A query carries any language, which a header does not.
      return { body: text, query: { title, ...urgency } };
    },
  },
};

const SERVICE_HOSTS: readonly (readonly [RegExp, FormatName])[] = [
  [/(^|\.)discord(app)?\.com$/, "discord"],
  [/\.webhook\.office\.com$|\.powerplatform\.com$/, "teams"],
  [/^ntfy\.sh$/, "ntfy"],
];

/** The format that a well-known service needs, going by its address. */
export function formatNeededAt(url: string): FormatName | undefined {
  return SERVICE_HOSTS.find(([host]) => host.test(new URL(url).hostname))?.[1];
}
