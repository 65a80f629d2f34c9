import { InvalidArgumentError, Option } from "commander";

function parsePort(text: string): number {
  if (/^\d{1,5}$/.test(text) && Number(text) <= 65535) return Number(text);
  throw new InvalidArgumentError("A port is a number from 0 (any free one) to 65535.");
}

/** `--port`, for the commands that have no settings file to take it from. */
export function portOption(): Option {
  return new Option("--port <number>", "the port to listen on").argParser(parsePort).default(8080);
}
