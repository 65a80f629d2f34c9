import * as z from "zod";
import { path } from "../../schema/fields.ts";
import { titleText } from "../text.ts";

function isUrlOf(text: string, protocol: RegExp): boolean {
  const url = URL.parse(text);
  return !!url && protocol.test(url.protocol) && url.hostname !== "" && !/[?#]/.test(text);
}

function uploadSchema(baseDir: string) {
  return z.strictObject({
    url: z.string().trim().refine(
      (text) => isUrlOf(text, /^ftps?:$/) && !/%(?![2-9a-f][\da-f])/i.test(text),
      'must be a URL such as "ftps://ftp.example.org/public_html/radio"',
    ).describe("`ftp://` or `ftps://`, the host, and the folder from where the account starts."),
    user: z.string().regex(/^\P{Cc}*$/u, "must be one line").optional().describe("The account's name."),
    password: z.string().regex(/^\P{Cc}*$/u, "must be one line").optional().describe(
      "The account's password.",
    ),
    implicit: z.boolean().default(false).describe("FTPS that starts with TLS, usually on port 990."),
    encrypt_data: z.boolean().default(true)
      .describe(
        "`false` encrypts only the password and the commands, for a server that demands TLS session reuse.",
      ),
    ca: path(baseDir).optional().describe(
      "A PEM file with the certificate to trust, if the server's is its own.",
    ),
  }).refine(({ url, implicit, ca }) => /^ftps:/i.test(url) || !(implicit || ca), {
    path: ["url"],
    error: "must begin with ftps:// where implicit or ca is set",
  });
}

/** The `[dist]` table. */
export function distSchema(baseDir: string) {
  return z.strictObject({
    folder: path(baseDir).describe("Where the site is written."),
    sources: z.array(path(baseDir)).min(1).optional()
      .describe("The merge folders to publish, AirPlay's too. Default: `merge.folder`."),
    url: z.string().trim()
      .refine((text) => isUrlOf(text, /^https?:$/), 'must be a URL such as "https://example.org/radio/"')
      .transform((text) => new URL(text).href.replace(/\/?$/, "/")).optional()
      .describe("The site's public address. Podcast apps need it where another server hosts the site."),
    keep_days: z.int().min(0).default(0).describe(
      "How long an episode stays, whatever becomes of its source. With 0 it stays as long as its source does.",
    ),
    audio_folder: z.string().regex(
      /^\w[\w-]{0,39}$/,
      'must be a name of ASCII letters and digits, such as "audio"',
    )
      .optional().describe("A folder under each page for its audio."),
    downloads: z.boolean().default(true).describe(
      "`false` leaves out the download links and the podcast feeds.",
    ),
    title: titleText().optional().describe("The heading of every page. Default: `display.title`."),
    stylesheet: path(baseDir).optional().describe("A CSS file that replaces the site's own."),
    language: z.enum(["en", "ja"]).default("en").describe("The language of the pages: `en` or `ja`."),
    secret: z.string().min(16, "must be 16 characters or more").optional()
      .describe("What the addresses are derived from. Default: the random one in `state_dir/dist.secret`."),
    upload: uploadSchema(baseDir).optional().describe("A web host to copy the site to."),
  });
}

/** How the site is built and where it goes. */
export type DistSettings = z.output<ReturnType<typeof distSchema>>;
