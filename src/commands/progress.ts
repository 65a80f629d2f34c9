/** Shows how far long work has come. */
export interface Progress extends Disposable {
  update(done: number, total: number): void;
}

/** A progress bar on stderr if that is a terminal, and nothing otherwise. */
export async function showProgress(label: string): Promise<Progress> {
  if (!Deno.stderr.isTerminal()) return { update: () => {}, [Symbol.dispose]: () => {} };
  const { default: { SingleBar, Presets } } = await import("cli-progress");
  const format = "{label} {bar} {percentage}%  {eta_formatted} left";
  const bar = new SingleBar({ format, clearOnComplete: true, etaBuffer: 200 }, Presets.shades_classic);
  bar.start(1, 0, { label });
  return {
    update(done: number, total: number): void {
      bar.setTotal(Math.max(1, total));
      bar.update(done);
    },
    [Symbol.dispose]: () => bar.stop(),
  };
}
