// The stored formats: a link's fragment, and what the browser keeps. docs/playground.md describes both.
// Every later version must go on reading what this one writes.

/** The text of each field of a page. One that is missing has its usual value, and an unknown one is ignored. */
export type State = Record<string, string>;

const VERSION = "v1";
const LARGEST_STATE = 4 << 20;

function parse(json: string): State {
  const entries = Object.entries(JSON.parse(json) as object);
  return Object.fromEntries(entries.filter((entry): entry is [string, string] => typeof entry[1] === "string"));
}

export async function toFragment(state: State): Promise<string> {
  const packed = new Blob([JSON.stringify(state)]).stream().pipeThrough(new CompressionStream("deflate"));
  const bytes = new Uint8Array(await new Response(packed).arrayBuffer());
  const base64 = btoa(Array.from(bytes, (byte) => String.fromCharCode(byte)).join(""));
  return `#${VERSION}.${base64.replaceAll("+", "-").replaceAll("/", "_").replaceAll("=", "")}`;
}

/** Gives the state, or else what is wrong with the link. */
export async function fromFragment(fragment: string): Promise<State | string> {
  const [, version, base64 = ""] = /^#(v\d+)\.(.*)$/.exec(fragment) ?? [];
  if (version && version !== VERSION) return "This link is from a newer version of the playground.";
  try {
    const bytes = Uint8Array.from(atob(base64.replaceAll("-", "+").replaceAll("_", "/")), (it) => it.charCodeAt(0));
    let size = 0;
    const bounded = new TransformStream<Uint8Array, Uint8Array>({
      transform: (chunk, output) => ((size += chunk.length) > LARGEST_STATE ? output.error() : output.enqueue(chunk)),
    });
    const text = new Blob([bytes]).stream().pipeThrough(new DecompressionStream("deflate")).pipeThrough(bounded);
    return parse(await new Response(text).text());
  } catch {
    return "This link cannot be read. It may have been cut short.";
  }
}

const key = (page: string) => `l3.${page}.${VERSION}`;

export function load(page: string): State {
  try {
    return parse(localStorage.getItem(key(page)) ?? "{}");
  } catch {
    return {};
  }
}

/** Calls `listener` whenever another tab saves this page. */
export function onSavedElsewhere(page: string, listener: () => void): void {
  addEventListener("storage", (event) => event.key === key(page) && listener());
}

/** Tells whether it worked. A browser may be full, or set to keep nothing. */
export function save(page: string, state: State): boolean {
  try {
    localStorage.setItem(key(page), JSON.stringify(state));
    return true;
  } catch {
    return false;
  }
}
