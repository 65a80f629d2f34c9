import { messages } from "../ui/messages.ts";

/** The words of the channel form. */
export const t = messages({
  title: ["Channel name", "チャンネル名"],
  onAir: ["On air", "オンエア"],
  id: ["Id", "ID"],
  idHint: ["Names its folder and URLs.", "フォルダ名と URL になります。"],
  idRule: ["Up to 40 letters, digits, - and _", "40 文字以内の英数字、-、_"],
  source: ["Source", "入力"],
  device: ["Sound card", "サウンドデバイス"],
  url: ["Stream", "ストリーム"],
  tone: ["Test signal", "テスト信号"],
  command: ["Command", "コマンド"],
  mirror: ["Mirror", "ミラー"],
  toneText: [
    "A built-in tone with pips that tell the time, for trying aircheck. It is not your broadcast.",
    "動作確認用の内蔵トーン（時報付き）です。実際の放送ではありません。",
  ],
  looking: ["Looking for sound cards…", "サウンドデバイスを探しています…"],
  noCards: ["No sound card was found.", "サウンドデバイスが見つかりません。"],
  lookAgain: ["Look again", "再検索"],
  input: [(n: number) => `Input ${n}`, (n: number) => `入力 ${n}`],
  left: ["Left", "左"],
  right: ["Right", "右"],
  inputsHint: [
    "Play something and watch the meters. For mono, choose one input for both sides.",
    "音を出してメーターを確認してください。モノラルは左右に同じ入力を選びます。",
  ],
  moreInputs: ["More inputs", "入力を増やす"],
  held: [
    "This card is being recorded or is unplugged, so it has no meters here.",
    "このデバイスは録音中か未接続のため、ここではメーターを表示できません。",
  ],
  noMeters: [(why: string) => `No meters: ${why}`, (why: string) => `メーターを表示できません: ${why}`],
  metersPaused: ["The meters have paused.", "メーターを停止しました。"],
  again: ["Start again", "再開"],
  address: ["Stream URL", "ストリームの URL"],
  addressRule: [
    "A URL that begins with http://, https://, rtsp://, rtmp://, rtp://, srt:// or udp://",
    "http://、https://、rtsp://、rtmp://、rtp://、srt://、udp:// で始まる URL",
  ],
  keepAddress: ["Leave it empty to keep the present one.", "空欄のままなら現在の URL を使います。"],
  listen: ["Listen", "試聴"],
  stop: ["Stop", "停止"],
  connecting: ["Connecting…", "接続中…"],
  arriving: ["Audio is arriving", "音声を受信しています"],
  playing: ["Playing", "再生中"],
  noSound: [(why: string) => `No audio: ${why}`, (why: string) => `音声を受信できません: ${why}`],
  copy: ["Store it exactly as it comes (recommended)", "受信したまま保存する（推奨）"],
  copyText: [
    "This stream is MP3 or MP2. A copy loses no quality and takes little processor time.",
    "このストリームは MP3 または MP2 です。再エンコードしないので音質が落ちず、CPU 負荷もわずかです。",
  ],
  keep: ["Days to keep", "保存日数"],
  keepHint: ["Older audio is deleted. 0 keeps all.", "古い録音は削除されます。0 で無期限。"],
  quality: ["Quality", "音質"],
  place: ["Place", "保存先"],
  samePlace: ["Where it records now", "現在の保存先のまま"],
  moveHint: [
    "What is recorded already stays where it is, and still plays.",
    "録音済みの音声は元の場所に残り、引き続き再生できます。",
  ],
  perDay: [(size: string) => `${size} a day.`, (size: string) => `1 日あたり ${size}。`],
  needs: [
    (days: number, size: string) => `${days} ${days === 1 ? "day takes" : "days take"} ${size}.`,
    (days: number, size: string) => `${days} 日分で ${size}。`,
  ],
  holds: [
    (free: string, days: string) =>
      `The disk has ${free} free: room for ${days} ${days === "1" ? "day" : "days"}.`,
    (free: string, days: string) => `ディスクの空きは ${free} で、${days} 日分を保存できます。`,
  ],
  shared: [
    (size: string) => `Other channels write ${size} a day to this disk.`,
    (size: string) => `他のチャンネルも 1 日 ${size} を書き込みます。`,
  ],
  tooLong: [
    "It may not fit. Keep fewer days, or choose a lower quality or a larger disk.",
    "容量が足りないおそれがあります。保存日数か音質を下げるか、より大きいディスクを使ってください。",
  ],
  fillsUp: [
    "Nothing is deleted, so recording stops when it is full.",
    "削除しないため、一杯になると録音が止まります。",
  ],
  unknownSpace: ["The disk does not tell its free space.", "ディスクの空き容量を取得できません。"],
  reuseTitle: ["Use a folder that holds files?", "ファイルのあるフォルダを使いますか？"],
  reuseText: [
    (folder: string) =>
      `${folder} is not empty. The channel will play the recordings in it, and delete for good those older than its days to keep.`,
    (folder: string) =>
      `${folder} は空ではありません。中の録音はこのチャンネルで再生され、保存日数を過ぎたものは完全に削除されます。`,
  ],
  reuse: ["Use this folder", "このフォルダを使う"],
  notReused: ["Nothing was saved. Choose another id.", "保存していません。別の ID を指定してください。"],
});
