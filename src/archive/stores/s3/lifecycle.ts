// What a bucket's lifecycle rules delete.
import { elementOf, type S3Client } from "./client.ts";

interface Filter {
  readonly Prefix?: string;
  readonly And?: Filter;
}

interface Rule extends Filter {
  readonly Status?: string;
  readonly Filter?: Filter;
  readonly Expiration?: { readonly Days?: string };
}

/** Asks for the rules, and gives the days after which they delete a path. Tags and sizes in a rule are not looked at. */
export async function readExpiry(client: S3Client): Promise<(path: string) => number> {
  // Many access keys have no permission to read the rules, and some servers have no rules.
  const reply = await client.send({
    method: "GET",
    query: { lifecycle: "" },
    expected: [403, 404, 405, 501],
  });
  const rules = [elementOf<{ Rule?: Rule | Rule[] }>(reply, "LifecycleConfiguration")?.Rule ?? []].flat()
    .filter(({ Status, Expiration }) => Status === "Enabled" && Number(Expiration?.Days) > 0);
  const prefixOf = ({ Filter, Prefix }: Rule): string =>
    Filter?.And?.Prefix ?? Filter?.Prefix ?? Prefix ?? "";
  return (path) =>
    Math.min(
      ...rules.filter((rule) => (client.bucket.prefix + path).startsWith(prefixOf(rule)))
        .map(({ Expiration }) => Number(Expiration!.Days)),
    );
}
