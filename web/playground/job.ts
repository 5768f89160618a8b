// What a page and its workers say to each other.

import type { Stream } from "./process.ts";

/** One run of `l3`. */
export interface Job {
  words: string[];
  files?: Record<string, string>;
  input?: string;
  /** The most bytes that it may write to each stream. */
  room?: number;
}

export interface Request {
  module: WebAssembly.Module;
  job: Job;
}

export type Reply = { stream: Stream; text: string } | { status: number };
