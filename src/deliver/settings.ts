export function deliverFields(_baseDir: string) {
  return {};
}
