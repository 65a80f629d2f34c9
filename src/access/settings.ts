export function accessServerFields(_baseDir: string) {
  return {};
}
