import { globSync } from "node:fs";
import { CHROMIUM_NAMES, which } from "./tools.ts";

const program = (...names: string[]) => () => names.some(which);
const file = (pattern: string) => () => globSync(pattern).length > 0;

/** The Debian packages that the tests use, each with a way to tell that it is there. */
export const OUTSIDE_TOOLS = {
  "ffmpeg": program("ffmpeg"),
  "mpg123": program("mpg123"),
  "curl": program("curl"),
  "lame": program("lame"),
  "chromium": program(...CHROMIUM_NAMES),
  "icecast2": program("icecast2"),
  "socat": program("socat"),
  "systemd": program("systemd-analyze"),
  "cdrdao": program("cdrdao"),
  "unzip": program("unzip"),
  "libxml2-utils": program("xmllint"),
  "openssl": program("openssl"),
  "openssh-client": program("ssh-keygen"),
  "pulseaudio": program("pulseaudio"),
  "pulseaudio-utils": program("pacat"),
  "libasound2-plugins": file("/usr/lib/*/alsa-lib/libasound_module_pcm_pulse.so"),
  "libportaudio2": file("/usr/lib/*/libportaudio.so.2"),
  "gstreamer1.0-plugins-good": file("/usr/lib/*/gstreamer-1.0/libgstmpg123.so"),
  "libmpg123-0": file("/usr/lib/*/libmpg123.so.0"),
  "libmp3lame0": file("/usr/lib/*/libmp3lame.so.0"),
  "python3-pyftpdlib": file("/usr/lib/python3/dist-packages/pyftpdlib"),
  "python3-openssl": file("/usr/lib/python3/dist-packages/OpenSSL"),
};
