import assert from "node:assert/strict";
import { adminOf, listenerOf } from "../support/admin.ts";
import { serverIn } from "../support/server.ts";
import { scratch, until } from "../support/tools.ts";

const SETTINGS = `
[channels.ch1]
title = "本線"
folders = ["ch1"]
source = { tone = true }
[channels.ch2]
folders = ["ch2"]
source = { tone = true }
mode = "mono"
take = "left"
gain_db = -6
[channels.old]
folders = ["old"]
`;

Deno.test("the recorder's routes", async (t) => {
  using dir = scratch();
  await using server = await serverIn(dir.path, SETTINGS);
  const [admin, listener] = [adminOf(server), listenerOf(server)];
  const channelsOf = async (response: Promise<Response>) => (await (await response).json()).channels;
  const states = async (response: Promise<Response>) =>
    (await channelsOf(response)).map(({ state }) => state).join();
  const allRecord = () =>
    until(
      "both to record",
      async () => await states(admin.fetch("/api/recording")) === "recording,recording",
    );
  await allRecord();

  await t.step("the status shows paths and sources only to an admin", async () => {
    const [seen] = await channelsOf(listener.fetch("/api/recording"));
    assert.deepEqual([seen.title, seen.frames_lost, "folder" in seen, "source" in seen], [
      "本線",
      0,
      false,
      false,
    ]);
    assert.ok(seen.frames_written > 0 && Date.parse(seen.written_to) > Date.parse(seen.since) - 60_000);
    assert.equal((await channelsOf(admin.fetch("/api/recording")))[0].source, "built-in tone");
  });

  await t.step("the meters show the tone's level and pitch, for the channels asked for", async () => {
    const response = await listener.fetch("/api/recording/meters?channels=ch2");
    assert.equal(response.headers.get("Content-Type"), "text/event-stream");
    // Between pips there is only the chord: 0.04 of full scale, less 6 dB. A reading may also hold a pip's faint
    // edge, or after a late tick too few samples for a true level.
    const showsChord = ([{ peak_db, rms_db, spectrum }]) => {
      const strongest = spectrum.indexOf(Math.max(...spectrum));
      const bandHz = 40 * 400 ** ((strongest + 0.5) / 32);
      return peak_db[0] === -34 && Math.abs(rms_db[0] + 37) < 0.5 &&
        Math.abs(bandHz - 370) < 50 && Math.abs(spectrum[strongest] + 34) <= 2;
    };
    let text = "";
    let meters;
    for await (const part of response.body!.pipeThrough(new TextDecoderStream())) {
      text += part;
      const events = [...text.matchAll(/^data: (.*)\n/gm)].map(([, json]) => JSON.parse(json).channels);
      meters = events.find(showsChord);
      if (meters || events.length > 100) break;
    }
    assert.ok(meters, `No reading shows the chord. The last were:\n${text.slice(-3000)}`);
    const [{ id, peak_db, waveform, spectrum }, ...others] = meters;
    assert.deepEqual([id, others, peak_db, waveform.length, spectrum.length], ["ch2", [], [-34], 128, 32]);
  });

  await t.step("an admin stops and starts one channel or all", async () => {
    assert.equal(await states(admin.send("POST", "/api/recording/ch2/stop")), "recording,stopped");
    await server.services.station.reload();
    assert.equal(await states(admin.fetch("/api/recording")), "recording,stopped");
    assert.equal(await states(admin.send("POST", "/api/recording/stop")), "stopped,stopped");
    assert.match(
      await states(admin.send("POST", "/api/recording/ch1/start")),
      /^(starting|recording),stopped$/,
    );
    await states(admin.send("POST", "/api/recording/start"));
    await allRecord();
  });

  await t.step("a listener, an unknown channel and one with no source are refused", async () => {
    for (
      const [user, id, status] of [[listener, "ch1", 403], [admin, "ch9", 404], [admin, "old", 409]] as const
    ) {
      const response = await user.send("POST", `/api/recording/${id}/stop`);
      assert.equal((await response.json()).status, status);
    }
  });
});
