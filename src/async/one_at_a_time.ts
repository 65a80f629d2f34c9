import pLimit, { type LimitFunction } from "p-limit";

/** Runs each piece of work after the one before it has ended, well or badly. */
export function oneAtATime(): LimitFunction {
  return pLimit(1);
}

/** The same with one queue for each key, of which there must be few. */
export function oneAtATimeBy<Key>(): <T>(key: Key, work: () => T | Promise<T>) => Promise<T> {
  const queues = new Map<Key, LimitFunction>();
  return (key, work) => queues.getOrInsertComputed(key, oneAtATime)(work);
}
