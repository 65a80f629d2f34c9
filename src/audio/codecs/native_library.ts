/** The file names of a library of the system's, by its name and the major version of its interface. */
function namesOf(name: string, version: number): string[] {
  if (Deno.build.os === "windows") return [`${name}.dll`, `${name}-${version}.dll`];
  if (Deno.build.os !== "darwin") return [`${name}.so.${version}`, `${name}.so`];
  return ["", "/opt/homebrew/lib/", "/usr/local/lib/"].map((folder) => `${folder}${name}.dylib`);
}

/** A library's functions, or undefined if it is not installed or this process may load no native code. */
export function openNative<const Symbols extends Deno.ForeignLibraryInterface>(
  name: string,
  version: number,
  symbols: Symbols,
): Deno.DynamicLibrary<Symbols>["symbols"] | undefined {
  if (Deno.permissions.querySync({ name: "ffi" }).state !== "granted") return undefined;
  for (const file of namesOf(name, version)) {
    try {
      return Deno.dlopen(file, symbols).symbols;
    } catch {
      // It may go by the next name.
    }
  }
}
