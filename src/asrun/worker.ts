// The thread on which a server reads, indexes and searches as-run logs.
import { answerCalls } from "../async/worker.ts";
import { LogLibrary } from "./library.ts";

const library = new LogLibrary();
const calls = { find: library.find.bind(library), files: library.files.bind(library) };

/** What the thread does. */
export type LibraryCalls = typeof calls;

answerCalls(calls);
