/** Who is at the keyboard, as the system tells it. */
export function systemUser(): string {
  return Deno.env.get("SUDO_USER") ?? Deno.env.get("USER") ?? Deno.env.get("USERNAME") ?? "";
}
