// Runs the `l3` command, compiled to WebAssembly. This is the system that src/system/browser.rs calls.

export interface Surroundings {
  /** The command line, after `l3`. */
  words: string[];
  input: Uint8Array;
  open(name: string): Uint8Array | undefined;
  /** Gives false if there is no room for it. The bytes are good only until this returns. */
  write(stream: Stream, bytes: Uint8Array): boolean;
}

export type Stream = "output" | "errors";

const [INPUT, ERRORS, ARGUMENTS] = [0, 2, 3];
const [FAILED, INTERNAL] = [3, 70];

class Exit extends Error {
  constructor(readonly status: number) {
    super();
  }
}

/** Each run has a new instance, as a process would, so nothing is left over from a failure. Gives the exit status. */
export function runProcess(module: WebAssembly.Module, surroundings: Surroundings): number {
  const encoder = new TextEncoder();
  // What is still unread of each open file.
  const files = new Map([
    [INPUT, surroundings.input],
    [ARGUMENTS, encoder.encode(["l3", ...surroundings.words].map((word) => `${word.replaceAll("\0", "")}\0`).join(""))],
  ]);
  const bytesAt = (address: number, length: number) =>
    new Uint8Array((instance.exports.memory as WebAssembly.Memory).buffer, address >>> 0, length >>> 0);
  const system = {
    open(name: number, length: number): number {
      const [contents, file] = [
        surroundings.open(new TextDecoder().decode(bytesAt(name, length))),
        ARGUMENTS + files.size,
      ];
      if (contents) files.set(file, contents);
      return contents ? file : -1;
    },
    read(file: number, buffer: number, length: number): number {
      const unread = files.get(file) ?? new Uint8Array();
      const taken = unread.subarray(0, length);
      bytesAt(buffer, length).set(taken);
      files.set(file, unread.subarray(taken.length));
      return taken.length;
    },
    write: (file: number, bytes: number, length: number) =>
      surroundings.write(file === ERRORS ? "errors" : "output", bytesAt(bytes, length)),
    exit(status: number): never {
      throw new Exit(status);
    },
    milliseconds: () => performance.now(),
  };
  const instance = new WebAssembly.Instance(module, { system });
  try {
    return (instance.exports.main as (count: number, words: number) => number)(0, 0);
  } catch (error) {
    if (error instanceof Exit) return error.status;
    // A trap follows a panic, which has been reported. Anything else is the end of the browser's own stack.
    if (error instanceof WebAssembly.RuntimeError) return INTERNAL;
    surroundings.write(
      "errors",
      encoder.encode("error: stack overflow\nhelp: this is nested too deeply for a browser\n"),
    );
    return FAILED;
  }
}
