/** A key as it is written on the keyboard. */
export function keyText(key: string): string {
  return key.replace("ArrowLeft", "←").replace("ArrowRight", "→").replace("Escape", "Esc");
}
