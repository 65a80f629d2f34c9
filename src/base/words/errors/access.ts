import type { Pair } from "../template.ts";

/** Signing in, users and links. */
export const ACCESS: readonly Pair[] = [
  ["The screen is locked", "画面はロックされています"],
  ["Sign in as {term} to do this", "この操作には{term}としてのサインインが必要です"],
  ["Only {term} may do this", "この操作ができるのは{term}だけです"],
  ["an admin", "管理者"],
  ["a listener", "リスナー"],
  ["Sign in to do this", "この操作にはサインインが必要です"],
  [
    "Downloads are turned off on this server (server.export)",
    "このサーバーではダウンロードが無効になっています（server.export）",
  ],
  ["The name or the password is wrong", "ユーザー名またはパスワードが違います"],
  ["The password is wrong", "パスワードが違います"],
  [
    "Too many wrong passwords. Try again in {seconds} s",
    "パスワードの誤りが続いています。{seconds} 秒後にやり直してください",
  ],
  [
    "Too many passwords are being checked at once",
    "サインインが混み合っています。しばらくしてからやり直してください",
  ],
  ["A password must have {least} to {most} characters", "パスワードは {least}〜{most} 文字にしてください"],
  ["A password must be one line with no control character", "パスワードに改行や制御文字は使えません"],
  [
    "The stored password is damaged: set it with `user passwd`",
    "保存されているパスワードが破損しています。`user passwd` で設定し直してください",
  ],
  ['There is no user "{name}"', "ユーザー「{name}」は存在しません"],
  ['There is already a user "{name}"', "ユーザー「{name}」はすでに存在します"],
  [
    "A user name starts with a letter or digit and has up to {most} letters, digits, spaces and . _ @ ' + -",
    "ユーザー名は文字か数字で始め、{most} 文字以内にしてください。記号は空白と . _ @ ' + - が使えます",
  ],
  [
    "{name} is the only admin: make another one first",
    "{name} は唯一の管理者です。先に別の管理者を作成してください",
  ],
  ["There is an admin already: sign in", "管理者は登録済みです。サインインしてください"],
  [
    "This is not the link that the server printed at its latest start",
    "サーバーが直近の起動時に表示したリンクではありません",
  ],
  ["This is not the link that the setup command printed", "setup コマンドが表示したリンクではありません"],
  ["Open the link that the setup command printed", "setup コマンドが表示したリンクを開いてください"],
  ["That token is not in server.peer_tokens", "このトークンは server.peer_tokens にありません"],
  ["The Host header is not a host name", "Host ヘッダーがホスト名になっていません"],
  [
    'This server does not answer to the name "{name}". If it should, add the name to server.allowed_hosts',
    "このサーバーは「{name}」という名前では利用できません。利用するには server.allowed_hosts に追加してください",
  ],
  ["A page of another site may not change anything here", "ほかのサイトのページからは変更できません"],
  ["This link expired at {time}", "このリンクは {time} に有効期限が切れました"],
  [
    "This link reaches past the time when it was made, which server.listener_links does not allow",
    "このリンクは作成時点より後の音声を含むため、利用できません（server.listener_links）",
  ],
  ["This link is incomplete, or it has been withdrawn", "このリンクは途中で切れているか、取り消されています"],
  [
    "This link is good only for its report and the clips in it",
    "このリンクで開けるのは、レポートとその中の音声だけです",
  ],
  [
    "This link is good only for {id} from {from} to {to}",
    "このリンクで聴けるのは {id} の {from} 〜 {to} だけです",
  ],
  ["A link does not give stored files", "リンクでは録音ファイルそのものは取得できません"],
  ["Sign in to make a signed link", "共有リンクの作成にはサインインが必要です"],
  [
    "A listener may share only audio that has aired (server.listener_links): end the span earlier, or ask an admin",
    "リスナーが共有できるのは放送済みの音声だけです（server.listener_links）。終了を早めるか、管理者に依頼してください",
  ],
  [
    "There is no such link: it may have ended already",
    "このリンクはありません。すでに無効になった可能性があります",
  ],
];
