export function replicateFields(_baseDir: string) {
  return {};
}
export function replicateChannelFields(_baseDir: string) {
  return {};
}
