import type { Pair } from "../template.ts";

/** As-run logs and proof reports. */
export const LOGS: readonly Pair[] = [
  ["limit must be a whole number from 1 to {most}", "limit には 1〜{most} の整数を指定してください"],
  ["Give the first broadcast day to search as from", "検索を始める放送日を from に指定してください"],
  ["Give some text to search for", "検索する語句を入力してください"],
  ["A search may be {most} characters at most", "検索語句は {most} 文字までです"],
  ['There is no log "{name}". Logs: {known}', "ログ「{name}」はありません。ログ：{known}"],
  [
    "{count} entries match, and a report holds {most} at most: take fewer days or more words",
    "{count} 件が該当しますが、レポートは {most} 件までです。期間を短くするか、語句を追加してください",
  ],
  [
    "{count} entries match, and {most} can be joined at most: take fewer days or more words",
    "{count} 件が該当しますが、連結できるのは {most} 件までです。期間を短くするか、語句を追加してください",
  ],
  [
    "The entries last {duration}, and a file may last 24 hours at most: take fewer days or more words",
    "該当する項目は合計 {duration}ですが、1 ファイルは 24 時間までです。期間を短くするか、語句を追加してください",
  ],
  ["No entry matches", "該当する項目がありません"],
  [
    "No entry that matches both aired and was recorded",
    "該当する項目のうち、放送され録音もあるものはありません",
  ],
  ["The folder {folder} cannot be read: {cause}", "フォルダ {folder} を読み出せません：{cause}"],
  ["The file comes from a newer aircheck", "このファイルは新しいバージョンの aircheck で作成されています"],
  [
    "Give either what is on air, as text or as artist and title, or end=true",
    "放送中の内容（text、または artist と title）か end=true のどちらかを指定してください",
  ],
  [
    "from must be within the last 24 hours, and {given} is not. Check its time zone",
    "from は直近 24 時間以内にしてください（指定は {given}）。タイムゾーンを確認してください",
  ],
  [
    "length must be seconds, such as 205, or a time such as 3:25, up to 6 hours, not {given}",
    "length には {given} ではなく、205 のような秒数か 3:25 のような時間を 6 時間以内で指定してください",
  ],
  [
    "No log of this channel has that token. Set token in its [[channels.ID.logs]]",
    "このチャンネルに、そのトークンのログはありません。[[channels.ID.logs]] に token を設定してください",
  ],
  [
    'The log "{name}" cannot be written now. The entry waits in memory: do not send it again',
    "ログ「{name}」を現在書き込めません。項目はメモリに保持しているので、再送しないでください",
  ],
  [
    "There is no date where date says it is. Check date and two_digit_year",
    "date で指定した位置に日付がありません。date と two_digit_year を確認してください",
  ],
  [
    "There is no date in the name, above the rows or in them. Set date to where it stands",
    "ファイル名にも内容にも日付がありません。date で日付の位置を指定してください",
  ],
  [
    "This web page has no table. Export the log as CSV, or leave it out with patterns",
    "この Web ページには表がありません。ログを CSV で出力するか、patterns で除外してください",
  ],
  [
    "The file is not whole JSON, or is still being written: {cause}",
    "JSON が不完全か、書き込みの途中です：{cause}",
  ],
  [
    "No entries with times were found in it. Leave the file out with patterns",
    "時刻のある項目が見つかりません。このファイルは patterns で除外してください",
  ],
  [
    "This is a server's access or error log, and is not read. Leave it out with patterns",
    "サーバーのアクセスログかエラーログのため、読み込みません。patterns で除外してください",
  ],
  [
    "The workbook cannot be read: {cause}. Save it as CSV, or leave it out with patterns",
    "ブックを読み込めません：{cause}。CSV で保存するか、patterns で除外してください",
  ],
  [
    "This is a ZIP file, but no Excel workbook. Save it as CSV or .xlsx, or leave it out with patterns",
    "Excel ブックではない ZIP ファイルです。CSV か .xlsx で保存するか、patterns で除外してください",
  ],
  [
    "The XML is nested more than {most} deep, or its tags are not closed",
    "XML の階層が {most} を超えているか、タグが閉じていません",
  ],
  [
    "This BXF file is a schedule, and does not say what aired. Leave it out with patterns",
    "この BXF ファイルは予定表で、放送結果を含みません。patterns で除外してください",
  ],
  [
    "The file is {size} MB, and a log in XML, HTML or JSON may be 10 MB at most. Export fewer days to a file, or use CSV or JSON Lines",
    "ファイルが {size} MB あります。XML、HTML、JSON のログは 10 MB までです。1 ファイルの日数を減らすか、CSV か JSON Lines を使ってください",
  ],
  [
    "This is {text}, or leave it out with patterns",
    "読み込めない形式です（{text}）。変換するか、patterns で除外してください",
  ],
  [
    "{key} is set to {column}, but read as {shape} the file has no such column. Check {same} and shape",
    "{key} は {column} に設定されていますが、{shape} として読むとその列がありません。{same} と shape を確認してください",
  ],
  [
    "More than one column could be the time of airing, as with a scheduled and an aired time. Set start to {columns}",
    "予定時刻と実時刻のように、放送時刻らしい列が複数あります。start に {columns} を指定してください",
  ],
  [
    "The folder {folder} holds no files. Check folder",
    "フォルダ {folder} にファイルがありません。folder を確認してください",
  ],
  [
    "The file is {size} MB, and a log may be 50 MB at most",
    "ファイルが {size} MB あります。ログは 50 MB までです",
  ],
  ["The file cannot be read: {cause}", "ファイルを読み込めません：{cause}"],
  ["it does not exist", "存在しません"],
  ["it unpacks to more than the limit of 50 MB", "展開すると上限の 50 MB を超えます"],
  ["The line is damaged, and is left out", "この行は破損しているため除外しました"],
  ["The line is not a whole JSON object, and is left out", "この行は JSON として不完全なため除外しました"],
  [
    "The line is not a row of a {system} log, and is left out",
    "この行は {system} のログの形式ではないため除外しました",
  ],
  [
    "The last line, {text}, is not finished, and is left out",
    "最終行 {text} は途中で終わっているため除外しました",
  ],
  [
    "The XML stops short, or is still being written, so entries may be missing",
    "XML が途中で終わっているか書き込み中のため、項目が欠けている可能性があります",
  ],
  [
    "{text} can be {dates}. Set {key} to {orders} to decide it",
    "{text} は {dates} のどれとも読めます。{key} に {orders} を指定してください",
  ],
  ["In the name, {cause}", "ファイル名の {cause}"],
  ["The date is taken to be {date}", "日付は {date} とみなしました"],
  [
    "The date is taken from the name, but line {line} says {text}. Set date to {choices} to decide it",
    "日付はファイル名から取りましたが、{line} 行目には {text} とあります。date に {choices} を指定してください",
  ],
  [
    "The only date, on line {line}, seems to be when the file was made. Set date to accept it",
    "唯一の日付（{line} 行目）はファイルの作成日のようです。この日付でよければ date を設定してください",
  ],
  [
    "The dates have no year, so it is taken from when the file was last written. Put the date in the file's name to decide it",
    "日付に年がないため、ファイルの更新日時から補いました。ファイル名に日付を入れると確定します",
  ],
  [
    "The encoding is not clear, and is taken to be {encoding}. Set encoding to decide it",
    "文字コードを判別できないため、{encoding} とみなしました。encoding で指定してください",
  ],
  [
    "Some of the text is not {encoding}. Check encoding",
    "{encoding} ではない文字が含まれています。encoding を確認してください",
  ],
  [
    "The hours run from 1 to 12 with no AM or PM, and are read as on a {hours}-hour clock. Set clock_hours to 12 or 24 to decide it",
    "時が 1〜12 だけで午前・午後の区別がないため、{hours} 時間制とみなしました。clock_hours に 12 か 24 を指定してください",
  ],
  ["The row has no time of airing", "この行には放送時刻がありません"],
  ["{text} is not a possible time", "{text} は時刻として正しくありません"],
  ["The end, {text}, is not a possible time", "終了時刻 {text} が正しくありません"],
  ["{text} is not a possible length", "{text} は長さとして正しくありません"],
  ["{text} is not a possible date", "{text} は日付として正しくありません"],
  [
    "The time does not exist in {zone}: the clocks went forward and skipped it",
    "この時刻は夏時間への切り替えで飛ばされたため、{zone} には存在しません",
  ],
  ["The end is before the start", "終了が開始より前になっています"],
  [
    "The length {text} can be read in two ways, so ends are left unknown",
    "長さ {text} は二通りに読めるため、終了時刻は不明としました",
  ],
  [
    "More than one column could be the length, so ends are left unknown. Set length to {columns}",
    "長さらしい列が複数あるため、終了時刻は不明としました。length に {columns} を指定してください",
  ],
  [
    "No time was found in it. Set start to where it stands, or leave the file out with patterns",
    "時刻が見つかりません。start で位置を指定するか、patterns で除外してください",
  ],
  [
    "One date has over 30,000 rows, too many to tell by their order which day the small hours are on",
    "1 日の行数が 30,000 を超えるため、深夜の時刻がどの日のものか行の順序から判断できません",
  ],
  [
    'By the order of the rows, a time before day_start is taken to be at the {term} of the log\'s date. Set day to "calendar" or "broadcast" to decide it',
    '行の順序から、day_start より前の時刻はログの日付の{term}にあたるとみなしました。day に "calendar" か "broadcast" を指定してください',
  ],
  ["start", "始め"],
  ["end", "終わり"],
  [
    "Rows with the status {text} are taken to have aired. Set not_aired to those that did not, or to [] if all did",
    "状態が {text} の行は放送済みとみなしました。未放送を表す値を not_aired に指定してください（すべて放送済みなら []）",
  ],
  [
    "Every row is a stop row, so its time may be the end of its item",
    "すべて停止の行のため、時刻は終了時刻の可能性があります",
  ],
  [
    "A stop row whose start is not in the same file is left out",
    "開始の行が同じファイルにない停止の行は除外しました",
  ],
  [
    "Set status to false to list every row as it is",
    "すべての行をそのまま表示するには、status を false にしてください",
  ],
  [
    "{column} is taken to be the end, but may be the aired time beside a scheduled one. Set start to {columns} to decide it",
    "{column} を終了時刻とみなしましたが、予定時刻に対する実時刻の可能性があります。start に {columns} を指定してください",
  ],
  [
    "The time of airing is taken from {column}, not {others}. Set start to decide it",
    "放送時刻は {others} ではなく {column} から取りました。start で指定すると確定します",
  ],
  [
    "The only time is a scheduled one, {column}, and may not be when it aired. Set start to accept it",
    "時刻は予定時刻（{column}）しかなく、実際の放送時刻と異なる可能性があります。これでよければ start を設定してください",
  ],
  [
    "Its stop rows match no start rows, and count as entries",
    "停止の行に対応する開始の行がないため、それぞれを 1 項目として数えました",
  ],
];
