/** The settings file that `init` writes. A line such as `#key = value` is a setting that can be switched on. */
export function settingsTemplate(timeZone: string, id: string = "ch1"): string {
  return String.raw`# aircheck's settings. docs/settings.md lists them all, and "aircheck doctor" checks them.
# Paths are relative to this file. Write a Windows path in single quotes: 'D:\rec\ch1'.

# The zone of file names and of times in URLs.
timezone = ${JSON.stringify(timeZone)}
# When a broadcast day begins. With "05:00:00", 3 a.m. is 27:00 of the day before.
day_start = "00:00:00"
# The length of a recording, from "5s" to "24h".
file_length = "1h"
# Users, events, job history and caches.
state_dir = "state"

[server]
# "127.0.0.1" answers this machine alone, and "0.0.0.0" the whole network.
host = "127.0.0.1"
port = 8080
# "open" lets anyone who reaches the port listen. "users" asks everyone to sign in.
access = "open"

[console]
# Admins may add channels in the console, each with a folder of its own in one of these. Empty: they may not.
roots = ["rec"]

# One table a channel. Its id, here ${id}, is the first part of its URLs.
[channels.${id}]
title = "On air"
# When one folder is full or gone, recording moves to the next.
folders = ["rec/${id}"]
# What to record: the built-in test signal (tone), or one of these:
#   { device = "USB Audio", inputs = [1, 2] }            a sound card, as "aircheck devices" lists it
#   { url = "http://studio:8000/air.mp3" }               a stream; for MP3 or MP2, set format = "copy"
#   { command = ["arecord", "-t", "raw", "-f", "dat"] }  16-bit stereo from a program
#   { mirror = ["http://rec-a:8080/ch1"] }               a copy of another recorder's channel
# With no source the channel only plays what is in its folders, and never writes there.
source = { tone = true }
# "mp3" or "wav". An MP3 at 128 kbit/s takes 1.4 GB a day.
# "copy" is best for an MP3 or MP2 stream: it stores what was sent, and needs almost no CPU.
format = "mp3"
bitrate = 128
sample_rate = 48000
# Nothing is ever deleted unless you ask.
#keep_days = 90
# Delete the oldest recordings when the disk has less than this free, even if another program has filled it.
#keep_free = "20GB"
# No rule deletes anything younger. With keep_free, set it to the days that the law requires.
#keep_min_days = 90

# The playout system's as-run logs, shown and searched beside the audio.
#[[channels.${id}.logs]]
#name = "Playout"
#folder = "logs/${id}"

# Cut a programme by itself each week.
#[merge]
#folder = "merged"
#[[merge.programmes]]
#fields = ["Morning Show", "Acme", "North Agency"]
#slots = [{ channel = "${id}", days = ["mon", "thu"], from = "07:00:00", to = "08:00:00" }]
`;
}
