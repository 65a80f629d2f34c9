/** Something to do. Keys are named as `KeyboardEvent.key` has them, letters in upper case. */
export interface Command {
  readonly label: string;
  readonly keys: readonly string[];
  run(): void;
}

/** A key as it is written on the keyboard. */
export function keyText(key: string): string {
  return key.replace("ArrowLeft", "←").replace("ArrowRight", "→").replace("Escape", "Esc");
}
