// The page's elements, and its form controls as fields.

export interface Field {
  value: string;
}

export function element(id: string): HTMLElement;
export function element<T extends HTMLElement>(id: string, kind: new () => T): T;
export function element(id: string, kind: new () => HTMLElement = HTMLElement): HTMLElement {
  const found = document.getElementById(id);
  if (!(found instanceof kind)) throw new Error(`the page has no #${id} of the right kind`);
  return found;
}

/** An input, a text area or a menu. */
export function control(id: string): Field {
  const found = element(id) as HTMLInputElement | HTMLTextAreaElement | HTMLSelectElement;
  return {
    get value() {
      return found.value;
    },
    set value(text) {
      found.value = text;
      if (found instanceof HTMLSelectElement && found.selectedIndex < 0) found.selectedIndex = 0;
    },
  };
}

/** The boxes that are ticked among those in an element, as a comma-separated list. */
export function ticks(id: string): Field {
  const boxes = Array.from(element(id).querySelectorAll("input"));
  return {
    get value() {
      return boxes.flatMap((box) => (box.checked ? [box.value] : [])).join(",");
    },
    set value(list) {
      for (const box of boxes) box.checked = list.split(",").includes(box.value);
    },
  };
}

/** `--name=VALUE` for each field that has a value. It is one word, so no value can pass for another option. */
export function options(fields: Record<string, Field>): string[] {
  return Object.entries(fields).flatMap(([name, { value }]) => (value.trim() ? [`--${name}=${value.trim()}`] : []));
}

/** Fills the menu of examples. `choose` is given the name that is picked. */
export function offerExamples(names: string[], choose: (name: string) => void): void {
  const menu = element("examples", HTMLSelectElement);
  menu.append(...names.map((name) => new Option(name)));
  menu.onchange = () => {
    const name = menu.value;
    menu.selectedIndex = 0;
    choose(name);
  };
}
