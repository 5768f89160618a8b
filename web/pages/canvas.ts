// A drawing that is moved and zoomed. Moving is the browser's own scrolling, so touch and focus work as usual.

import { onKeys, one } from "./document.ts";

const view = one("#view");
const sheet = one("#sheet");
const drawing = one("#drawing");

const LARGEST_SCALE = 4;
const ZOOM_STEP = 1.25;
// In pixels.
const MARGIN = 8;
const KEY_STEP = 80;
const SHORTEST_DRAG = 4;

/** Text that is scaled down further is hard to read. */
export const LEGIBLE = 0.7;

let scale = 1;

/** Around these elements, in the window. */
function bounds(elements: Element[]): DOMRect {
  const boxes = elements.map((element) => element.getBoundingClientRect());
  const [left, top] = [Math.min(...boxes.map((box) => box.left)), Math.min(...boxes.map((box) => box.top))];
  const [right, bottom] = [Math.max(...boxes.map((box) => box.right)), Math.max(...boxes.map((box) => box.bottom))];
  return new DOMRect(left, top, right - left, bottom - top);
}

function middle(): DOMPoint {
  const { left, top } = view.getBoundingClientRect();
  return new DOMPoint(left + view.clientWidth / 2, top + view.clientHeight / 2);
}

function setScale(wanted: number): void {
  scale = wanted;
  drawing.style.transform = `scale(${scale})`;
  sheet.style.width = `${drawing.offsetWidth * scale}px`;
  sheet.style.height = `${drawing.offsetHeight * scale}px`;
}

/** The largest scale at which all these elements are in view. */
export function scaleToFit(elements: Element[]): number {
  const { width, height } = bounds(elements);
  return scale * Math.min((view.clientWidth - 2 * MARGIN) / width, (view.clientHeight - 2 * MARGIN) / height);
}

/** Puts these elements in the middle of the view. */
export function show(elements: Element[], at = scale): void {
  setScale(at);
  const [{ x, y, width, height }, target] = [bounds(elements), middle()];
  view.scrollBy(x + width / 2 - target.x, y + height / 2 - target.y);
}

/** Changes the drawing, and keeps this element where it is in the window. */
export function holding(element: Element, change: () => void): void {
  const before = element.getBoundingClientRect();
  change();
  setScale(scale);
  const after = element.getBoundingClientRect();
  view.scrollBy(after.x + after.width / 2 - before.x - before.width / 2, after.bottom - before.bottom);
}

/** What is under the pivot stays there. */
function zoom(factor: number, pivot = middle()): void {
  const smallest = Math.min(scaleToFit([drawing]), 0.5, scale);
  const [before, from] = [drawing.getBoundingClientRect(), scale];
  setScale(Math.max(smallest, Math.min(LARGEST_SCALE, scale * factor)));
  const [after, growth] = [drawing.getBoundingClientRect(), scale / from];
  view.scrollBy(after.x + (pivot.x - before.x) * growth - pivot.x, after.y + (pivot.y - before.y) * growth - pivot.y);
}

function dragWithMouse(): void {
  let travelled = 0;
  view.addEventListener("pointerdown", () => (travelled = 0));
  view.addEventListener("pointermove", (event) => {
    const isPressed = event.pointerType === "mouse" && event.buttons === 1;
    if (isPressed) travelled += Math.hypot(event.movementX, event.movementY);
    if (view.classList.toggle("dragged", isPressed && travelled > SHORTEST_DRAG)) {
      getSelection()?.removeAllRanges();
      view.scrollBy(-event.movementX, -event.movementY);
    }
  });
  const ignoreAfterDrag = (click: MouseEvent) => {
    if (travelled > SHORTEST_DRAG && click.detail > 0) click.stopPropagation();
  };
  view.addEventListener("click", ignoreAfterDrag, { capture: true });
}

function zoomWithWheelAndFingers(): void {
  const onWheel = (event: WheelEvent) => {
    if (!event.ctrlKey && !event.metaKey) return;
    event.preventDefault();
    zoom(Math.exp(-Math.max(-25, Math.min(25, event.deltaY)) / 100), new DOMPoint(event.clientX, event.clientY));
  };
  view.addEventListener("wheel", onWheel, { passive: false });

  let spread = 0;
  const onTouch = (event: TouchEvent) => {
    const [first, second] = event.touches;
    if (!first || !second) return;
    event.preventDefault();
    const before = spread;
    spread = Math.hypot(first.clientX - second.clientX, first.clientY - second.clientY);
    const between = new DOMPoint((first.clientX + second.clientX) / 2, (first.clientY + second.clientY) / 2);
    if (event.type === "touchmove" && before > 0) zoom(spread / before, between);
  };
  view.addEventListener("touchstart", onTouch, { passive: false });
  view.addEventListener("touchmove", onTouch, { passive: false });
}

/** `content` gives what "Fit" is to show. */
export function enable(content: () => Element[]): void {
  const zoomBy = (factor: number) => () => zoom(factor);
  const move = (x: number, y: number) => () => view.scrollBy(x * KEY_STEP, y * KEY_STEP);
  const whole = () => show(content(), Math.min(1.5, scaleToFit(content())));
  one("#larger").onclick = zoomBy(ZOOM_STEP);
  one("#smaller").onclick = zoomBy(1 / ZOOM_STEP);
  one("#whole").onclick = whole;
  onKeys({ "+": zoomBy(ZOOM_STEP), "=": zoomBy(ZOOM_STEP), "-": zoomBy(1 / ZOOM_STEP), "0": whole });
  onKeys({ ArrowLeft: move(-1, 0), ArrowRight: move(1, 0), ArrowUp: move(0, -1), ArrowDown: move(0, 1) });
  dragWithMouse();
  zoomWithWheelAndFingers();
}
