import * as z from "zod";
import { path } from "../../schema/fields.ts";
import { titleText } from "../text.ts";

function isUrlOf(text: string, protocol: RegExp): boolean {
  const url = URL.parse(text);
  return !!url && protocol.test(url.protocol) && url.hostname !== "" && !/[?#]/.test(text);
}

const hostKey = z.string().regex(
  /(^|\s)(SHA256:[A-Za-z\d+/]{43}|(ssh|ecdsa)-\S+ AAAA[A-Za-z\d+/]{60,}=*)(=?\s|=?$)/,
  'must be a fingerprint such as "SHA256:…", or a public key such as "ssh-ed25519 AAAA…"',
);

function uploadSchema(baseDir: string) {
  return z.strictObject({
    url: z.string().trim().refine(
      (text) => isUrlOf(text, /^(ftps?|sftp):$/) && !/%(?![2-9a-f][\da-f])/i.test(text),
      'must be a URL such as "ftps://ftp.example.org/public_html/radio"',
    ).describe(
      "`sftp://`, `ftps://` or `ftp://`, the host, and the folder, relative to the account's starting folder.",
    ),
    user: z.string().regex(/^\P{Cc}*$/u, "must be one line").optional().describe("The account's name."),
    password: z.string().regex(/^\P{Cc}*$/u, "must be one line").optional().describe(
      "The account's password.",
    ),
    key: path(baseDir).optional().describe("SFTP: the file with the account's private key."),
    passphrase: z.string().optional().describe("SFTP: the passphrase of `key`, if it has one."),
    host_key: z.preprocess((value) => typeof value === "string" ? [value] : value, z.array(hostKey).min(1))
      .optional().describe(
        "SFTP: the host's public key or its `SHA256:` fingerprint, or a list of them. Nothing is sent to a host with another key.",
      ),
    implicit: z.boolean().default(false).describe("FTPS that starts with TLS, usually on port 990."),
    encrypt_data: z.boolean().default(true)
      .describe(
        "FTPS: `false` encrypts only the password and the commands, and sends the files in the clear.",
      ),
    ca: path(baseDir).optional().describe(
      "A PEM file with the certificate to trust, if the server's is self-signed or from a private authority.",
    ),
  }).refine(({ url, implicit, ca }) => /^ftps:/i.test(url) || !(implicit || ca), {
    path: ["url"],
    error: "must begin with ftps:// where implicit or ca is set",
  }).refine(({ url, key, passphrase, host_key }) => /^sftp:/i.test(url) || !(key || passphrase || host_key), {
    path: ["url"],
    error: "must begin with sftp:// where key, passphrase or host_key is set",
  }).refine(({ url, user, key, password }) => {
    const parts = URL.parse(url);
    return parts?.protocol !== "sftp:" || (user || parts.username) && (key || password || parts.password);
  }, "must have a user, and a key or a password, for SFTP");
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
      "How long an episode stays, even if its source file is deleted. With 0 it stays as long as its source does.",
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
