import assert from "node:assert/strict";
import { globSync, readFileSync } from "node:fs";
import { findCard } from "../../src/devices/portaudio.ts";
import { PortAudio } from "../../src/devices/portaudio_library.ts";
import { ROOT } from "../support/aircheck.ts";

const LONG = "Analogue 1 + 2 (Focusrite USB Audio)";
const OTHER = "Analogue 1 + 2 (Focusrite USB Audio 2)";

/** As PortAudio lists cards on Windows, through these interfaces. */
function cardsOf(names: string[], apis = ["MME", "Windows DirectSound", "Windows WASAPI", "Windows WDM-KS"]) {
  return apis.flatMap((hostApi) =>
    names.map((name) => ({
      name: hostApi === "MME" ? name.slice(0, 31) : name,
      hostApi,
      inputs: 2,
      sampleRate: 48000,
    }))
  );
}

Deno.test("no name leads to DirectSound or WDM-KS, which PortAudio cannot read", () => {
  const through = (cards: ReturnType<typeof cardsOf>, text: string) => findCard(cards, text).hostApi;
  for (const text of [LONG, "USB Audio)", `${LONG} [Windows DirectSound]`, `${LONG} [Windows WDM-KS]`]) {
    assert.equal(through(cardsOf([LONG]), text), "Windows WASAPI", text);
  }
  assert.equal(through(cardsOf([LONG]), "Focusrite"), "MME");
  assert.equal(findCard(cardsOf([LONG, OTHER]), OTHER).name, OTHER);
  const old = ["MME", "Windows DirectSound"];
  assert.equal(through(cardsOf([LONG], old), LONG), "MME");
  assert.throws(
    () => through(cardsOf([LONG, OTHER], old), OTHER),
    /cannot be recorded through Windows DirectSound/,
  );
  assert.throws(
    () => through(cardsOf([LONG], ["Windows WDM-KS"]), LONG),
    /cannot be recorded through Windows WDM-KS/,
  );
});

Deno.test("without PortAudio on Windows, the error says what Windows needs", () => {
  assert.throws(() => new PortAudio(["none/portaudio.dll"]), /--ignore-scripts.*Visual C\+\+/);
  assert.throws(
    () => new PortAudio(["none/naudiodon/portaudio_x64.dll"]),
    /\(install Microsoft's Visual C\+\+/,
  );
});

Deno.test("every guide installs aircheck with --ignore-scripts, without which npm drops PortAudio", () => {
  const commands = globSync([`${ROOT}/*.md`, `${ROOT}/docs/*.md`])
    .flatMap((path) =>
      readFileSync(path, "utf8").match(/npm install -g[^`\n]*(aircheck|git\+)[^`\n]*/g) ?? []
    );
  assert.ok(commands.length >= 3);
  assert.deepEqual(commands.filter((command) => !command.includes("--ignore-scripts")), []);
});
