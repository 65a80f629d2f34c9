// Builds the resampler's kernel. The result is committed as JSON, so that it loads like any other module: with no
// build step and no permission.
import loadWabt from "wabt";

const SOURCE = new URL("../src/audio/dsp/sinc_kernel.wat", import.meta.url);
const BUILT = new URL("sinc_kernel.json", SOURCE);

/** The WebAssembly binary of the kernel's source, in base64. */
export async function buildKernel(): Promise<string> {
  const module = (await loadWabt()).parseWat("sinc_kernel.wat", await Deno.readTextFile(SOURCE));
  try {
    module.validate();
    return module.toBinary({}).buffer.toBase64();
  } finally {
    module.destroy();
  }
}

if (import.meta.main) {
  const built = { note: "Built from sinc_kernel.wat by `deno task wasm`", base64: await buildKernel() };
  await Deno.writeTextFile(BUILT, JSON.stringify(built, null, 2) + "\n");
}
