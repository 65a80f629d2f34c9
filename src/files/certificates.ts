import { AircheckError, messageOf } from "../base/errors.ts";

/** The certificates in a PEM file, without whatever else it holds. */
export async function readCertificates(path: string): Promise<string> {
  const text = await Deno.readTextFile(path).catch((cause) => {
    throw new AircheckError("failed", `cannot read the certificate file: ${messageOf(cause)}`, { cause });
  });
  const blocks = text.match(/-----BEGIN CERTIFICATE-----[^-]+-----END CERTIFICATE-----/g);
  if (blocks) return blocks.join("\n").replace(/\s*[\r\n]\s*/g, "\n") + "\n";
  throw new AircheckError("failed", `${path} holds no certificate in PEM format`);
}
