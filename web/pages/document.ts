// What every page does: find its parts, answer keys, and mark the source.

export function all<Found extends Element = HTMLElement>(selector: string, within: ParentNode = document): Found[] {
  return [...within.querySelectorAll<Found>(selector)];
}

/** An element that the page is sure to have. */
export function one(selector: string, within: ParentNode = document): HTMLElement {
  const found = within.querySelector<HTMLElement>(selector);
  if (!found) throw new Error(`the page has no ${selector}`);
  return found;
}

/** The nearest element around the event's target that matches. */
export function around(event: Event, selector: string): HTMLElement | null {
  return event.target instanceof Element ? event.target.closest(selector) : null;
}

/** Tells `show` the element that the pointer or the focus is in, among those that match. */
export function follow(selector: string, show: (element: HTMLElement | null) => void): void {
  for (const type of ["mouseover", "focusin"]) {
    document.addEventListener(type, (event) => {
      show(around(event, selector));
    });
  }
}

/** The browser's own shortcuts are left alone, and so are the keys that scroll the panel. */
export function onKeys(actions: Partial<Record<string, () => void>>): void {
  document.addEventListener("keydown", (event) => {
    const action = actions[event.key];
    const scrollsPanel = around(event, "aside") && /^(Arrow|Home|End)/.test(event.key);
    if (!action || scrollsPanel || event.altKey || event.ctrlKey || event.metaKey) return;
    event.preventDefault();
    action();
  });
}

const source = one("#source");
const bytes = new TextEncoder().encode(source.textContent);

/** Marks the part of the source that an element is about. Spans count the bytes of UTF-8. */
export function markSource(element: HTMLElement | null): void {
  const [start = 0, end = 0] = element?.dataset.span?.split(" ").map(Number) ?? [];
  const text = (from: number, to?: number) => new TextDecoder().decode(bytes.subarray(from, to));
  const mark = document.createElement("mark");
  mark.textContent = text(start, end);
  source.replaceChildren(text(0, start), mark, text(end));
  if (end > start) source.scrollTop = mark.offsetTop - source.clientHeight / 3;
}

/** Gives each name the equation that defines it, as a tooltip. */
export function explainNames(): void {
  const equations = all(".equations li").map((line) => [line.querySelector("var"), line] as const);
  const meanings = new Map(equations.map(([name, line]) => [name?.textContent, line.textContent]));
  for (const name of all("main var")) name.title = meanings.get(name.textContent) ?? "";
}
