export function monitorFields(_baseDir: string) {
  return {};
}
export function monitorChannelFields(_baseDir: string) {
  return {};
}
