export function retentionChannelFields(_baseDir: string) {
  return {};
}
