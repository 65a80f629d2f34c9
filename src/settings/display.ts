export function displayFields(_baseDir: string) {
  return {};
}
export function displayChannelFields(_baseDir: string) {
  return {};
}
