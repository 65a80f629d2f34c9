import { spawnAircheck } from "../support/aircheck.ts";
import { fetchBytes } from "../support/audio.ts";
import { runOk, scratch, until } from "../support/tools.ts";
import { serveArgs, writeHours } from "./hours.ts";
import { background, compared, inTurn, median } from "./measure.ts";

const RANGE_BYTES = 65536;

function freePorts() {
  using first = Deno.listen({ hostname: "127.0.0.1", port: 0 });
  using second = Deno.listen({ hostname: "127.0.0.1", port: 0 });
  return [first.addr.port, second.addr.port];
}

/** With its own defaults, and on a second port with `sendfile`, which copies nothing, and the file kept open. */
async function startNginx(folder: string) {
  const [port, sendfilePort] = freePorts();
  const temporary = ["client_body", "proxy", "fastcgi", "uwsgi", "scgi"].map((kind) =>
    `${kind}_temp_path tmp;`
  );
  await Deno.writeTextFile(
    `${folder}/nginx.conf`,
    `daemon off; master_process off; pid nginx.pid; error_log stderr; events {}
     http { access_log off; root ${folder}; keepalive_requests 1000000; ${temporary.join(" ")}
       server { listen 127.0.0.1:${port}; }
       server { listen 127.0.0.1:${sendfilePort}; sendfile on; open_file_cache max=8; } }`,
  );
  const nginx = background("nginx", ["-p", folder, "-c", "nginx.conf", "-e", "stderr"]);
  const url = `http://127.0.0.1:${port}/clip.mp3`;
  await until("nginx to listen", () => fetch(url, { method: "HEAD" }).then(({ ok }) => ok, () => false));
  return { ...nginx, urls: [url, `http://127.0.0.1:${sendfilePort}/clip.mp3`] };
}

async function gigabytesPerSecond(url: string) {
  const repeats = Array.from({ length: 20 }, () => ["-o", "/dev/null", url]).flat();
  const { stdout } = await runOk("curl", ["-fsS", "-w", "%{size_download} %{time_total}\n", ...repeats]);
  const rows = stdout.trim().split("\n").map((line) => line.split(" ").map(Number));
  return rows.reduce((bytes, row) => bytes + row[0], 0) / rows.reduce((seconds, row) => seconds + row[1], 0) /
    1e9;
}

async function rangesPerSecond(url: string, script: string) {
  const { stdout } = await runOk("wrk", ["-t1", "-c32", "-d2s", "-s", script, url]);
  if (/Non-2xx|Socket errors/.test(stdout)) throw new Error(`wrk saw errors:\n${stdout}`);
  return Number(/Requests\/sec:\s+([\d.]+)/.exec(stdout)![1]);
}

/** An hour that spans two files, whole and in ranges, beside nginx serving the same bytes from one plain file. */
export async function download() {
  using dir = scratch();
  await writeHours(dir.at("rec"), 2);
  await using server = await spawnAircheck(serveArgs(dir.at("state"), dir.at("rec")));
  const clipUrl = `${server.url}/ch1/2015-01-01T12:30:00?duration=1h`;
  const bytes = await fetchBytes(clipUrl);
  await Deno.writeFile(dir.at("clip.mp3"), bytes);
  await using nginx = await startNginx(dir.path);
  await Deno.writeTextFile(
    dir.at("ranges.lua"),
    `request = function()
       local from = math.random(0, ${bytes.length - RANGE_BYTES})
       return wrk.format(nil, nil, { Range = "bytes=" .. from .. "-" .. (from + ${RANGE_BYTES - 1}) })
     end`,
  );
  const urls = [clipUrl, ...nginx.urls];
  // A server that has run for a while has compiled its code.
  await rangesPerSecond(clipUrl, dir.at("ranges.lua"));
  const [whole, plain, sendfile] = await inTurn(urls.map((url) => () => gigabytesPerSecond(url)), 5);
  const [ranges, ...peers] = await inTurn(
    urls.map((url) => () => rangesPerSecond(url, dir.at("ranges.lua"))),
  );
  const best = Math.max(...peers.map(median));
  return [
    compared("Download an hour, beside nginx with sendfile", [whole, sendfile], "GB/s", ["≥", 0.9]),
    compared("The same, beside nginx's defaults", [whole, plain], "GB/s"),
    // The target is set against whichever is faster.
    ...["nginx's defaults", "nginx with sendfile"].map((name, at) =>
      compared(
        `64 KiB ranges, beside ${name}`,
        [ranges, peers[at]],
        "/s",
        median(peers[at]) === best ? ["≥", 0.45] : undefined,
      )
    ),
  ];
}
