// Runs one job after another, away from the page, which can end this at any time.

import type { Reply, Request } from "./job.ts";
import { type Stream, runProcess } from "./process.ts";

const USUAL_ROOM = 16 << 20;
/** So many writes of a run are sent at once. Past that they are a flood, sent once in a period so that the page keeps up. */
const [PROMPT_WRITES, PERIOD_MS] = [5000, 50];

const reply = (message: Reply) => postMessage(message);

class Channel {
  private readonly decoder = new TextDecoder();
  private gathered = "";
  private period = 0;
  private writes = 0;

  constructor(
    private readonly stream: Stream,
    private room: number,
  ) {}

  write(bytes: Uint8Array): boolean {
    this.room -= bytes.length;
    if (this.room < 0) return false;
    this.gathered += this.decoder.decode(bytes, { stream: true });
    const period = Math.floor(performance.now() / PERIOD_MS);
    if (this.writes++ < PROMPT_WRITES || period !== this.period) this.flush();
    this.period = period;
    return true;
  }

  flush(): void {
    if (this.gathered) reply({ stream: this.stream, text: this.gathered });
    this.gathered = "";
  }
}

addEventListener("message", ({ data: { module, job } }: MessageEvent<Request>) => {
  const [encoder, files, room] = [new TextEncoder(), new Map(Object.entries(job.files ?? {})), job.room ?? USUAL_ROOM];
  const channels = { output: new Channel("output", room), errors: new Channel("errors", room) };
  const status = runProcess(module, {
    words: job.words,
    input: encoder.encode(job.input),
    open: (name) => (files.has(name) ? encoder.encode(files.get(name)) : undefined),
    write: (stream, bytes) => channels[stream].write(bytes),
  });
  channels.output.flush();
  channels.errors.flush();
  reply({ status });
});
