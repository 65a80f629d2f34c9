export function renderFields(_baseDir: string) {
  return {};
}
