export function asrunChannelFields(_baseDir: string) {
  return {};
}
