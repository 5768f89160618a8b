// A worker that runs one job at a time.

import type { Job, Reply, Request } from "./job.ts";
import type { Stream } from "./process.ts";

export interface Result extends Record<Stream, string> {
  status: number;
}

// Not `compileStreaming`, which needs the server to know the file's media type.
const compiled = fetch("l3.wasm").then(async (response) => {
  if (!response.ok) throw new Error(`l3.wasm: ${response.status} ${response.statusText}`);
  return WebAssembly.compile(await response.arrayBuffer());
});

/** A job that was slow may have taken much memory, which a worker is in no hurry to give back. */
const SLOW_MS = 1000;

export class Runner {
  private worker: Worker | undefined;
  private abandon: (() => void) | undefined;

  /** Stops the job before it. Gives nothing if it is itself stopped. */
  run(job: Job, onOutput?: (text: string) => void): Promise<Result | undefined> {
    this.stop();
    const [worker, start] = [(this.worker ??= new Worker("worker.js")), performance.now()];
    const written = { output: "", errors: "" };
    return new Promise((resolve) => {
      const finish = (status: number) => {
        if (this.worker !== worker) return;
        if (performance.now() - start > SLOW_MS) this.dismiss();
        this.abandon = undefined;
        resolve({ ...written, status });
      };
      const fail = (cause: unknown) => {
        written.errors += `error: \`l3\` could not run in this page: ${String(cause)}\n`;
        finish(2);
        if (this.worker === worker) this.dismiss();
      };
      this.abandon = () => resolve(undefined);
      worker.onerror = ({ message }) => fail(message);
      worker.onmessage = ({ data }: MessageEvent<Reply>) => {
        if ("status" in data) {
          finish(data.status);
          return;
        }
        written[data.stream] += data.text;
        if (data.stream === "output") onOutput?.(data.text);
      };
      compiled.then((module) => worker.postMessage({ module, job } satisfies Request), fail);
    });
  }

  stop(): void {
    if (!this.abandon) return;
    this.dismiss();
    this.abandon();
    this.abandon = undefined;
  }

  private dismiss(): void {
    if (this.worker) this.worker.onmessage = null;
    this.worker?.terminate();
    this.worker = undefined;
  }
}
