// Folds a derivation, so that it opens with its root and its first failure in view.

import * as canvas from "./canvas.ts";
import { all, around, explainNames, follow, markSource, one } from "./document.ts";

/** Each try lays the page out again. */
const MOST_TRIES = 200;
/** Of the way to a far failure, how many inferences stay above the gap. */
const MOST_KEPT = 5;
/** No longer way fits a window, so it is folded from the start. */
const LONGEST_WAY = 30;

const inferences = all(".inference");
const figure = one("figure");
const root = one(".inference", figure);

const rowOf = (inference: Element) => one(":scope > .premises", inference);
const judgementOf = (inference: Element) => one(":scope > .judgement", inference);
const premisesOf = (inference: Element) => all(":scope > .inference", rowOf(inference));
const foldable = new Set(inferences.filter((inference) => rowOf(inference).childElementCount > 0));

function setFolded(inference: HTMLElement, isFolded: boolean): void {
  if (!foldable.has(inference)) return;
  inference.classList.toggle("folded", isFolded);
  judgementOf(inference).ariaExpanded = String(!isFolded);
}

/** From the root to the first failure, going left to right and through the figures that it names. */
function wayToFailure(): HTMLElement[] {
  const below = new Map<HTMLElement, HTMLElement>();
  const pending = [root];
  for (let inference = pending.pop(); inference; inference = pending.pop()) {
    if (inference.matches(".failing")) {
      const way = [];
      for (let step: HTMLElement | undefined = inference; step; step = below.get(step)) way.push(step);
      return way.reverse();
    }
    for (const premise of all(":scope > .inference, :scope > a", rowOf(inference)).reverse()) {
      const top = premise instanceof HTMLAnchorElement ? one(`${premise.hash} > .inference`) : premise;
      below.set(top, inference);
      pending.push(top);
    }
  }
  return [];
}

const way = wayToFailure();
const failure = way.at(-1) ?? root;
const essentials = [judgementOf(root), judgementOf(failure), one(":scope > .rule", failure)];
let removeBridge: (() => void) | undefined;

/** Draws a far inference just above the root, with a button in the place of the way between. */
function bridgeTo(far: HTMLElement): void {
  const [premises, marker] = [[...rowOf(root).children], document.createComment("")];
  const [bridge, button] = [document.createElement("div"), document.createElement("button")];
  const skipped = way.indexOf(far) - 1;
  bridge.className = "bridge";
  button.className = "skip";
  button.textContent = skipped > 0 ? `⋮ ${skipped} more` : "⋯ other premises";
  button.onclick = (click) => {
    click.stopPropagation();
    removeBridge?.();
    for (const inference of way) setFolded(inference, false);
    canvas.show([judgementOf(far)]);
    judgementOf(far).focus();
  };
  far.replaceWith(marker);
  const restored = premises.map((premise) => (premise === far ? marker : premise));
  bridge.append(far, button);
  rowOf(root).replaceChildren(bridge);
  removeBridge = () => {
    rowOf(root).replaceChildren(...restored);
    marker.replaceWith(far);
    removeBridge = undefined;
  };
}

/** Leaves out more and more of the way to the failure, until both its ends can be read. */
function bringFailureNear(): void {
  if (way.length <= LONGEST_WAY && figure.contains(failure) && canvas.scaleToFit(essentials) >= canvas.LEGIBLE) return;
  for (const far of way.slice(1).slice(-MOST_KEPT)) {
    removeBridge?.();
    bridgeTo(far);
    if (figure.contains(failure) && canvas.scaleToFit([figure]) >= canvas.LEGIBLE) return;
  }
}

/** Unfolds breadth first, for as long as the tree fits the view. */
function unfoldWhatFits(): void {
  const queue = [root, ...way.slice(1).filter((inference) => figure.contains(inference))].flatMap(premisesOf);
  for (const [tried, inference] of queue.entries()) {
    if (tried === MOST_TRIES) return;
    if (!inference.matches(".folded")) continue;
    setFolded(inference, false);
    if (canvas.scaleToFit([figure]) >= canvas.LEGIBLE) queue.push(...premisesOf(inference));
    else setFolded(inference, true);
  }
}

function foldToFit(): void {
  document.body.classList.add("brief");
  removeBridge?.();
  for (const inference of foldable) setFolded(inference, !inference.parentElement?.matches("figure"));
  for (const inference of way.slice(way.length > LONGEST_WAY ? -MOST_KEPT : 0)) setFolded(inference, false);
  bringFailureNear();
  unfoldWhatFits();
  const whole = canvas.scaleToFit([figure]);
  if (whole >= canvas.LEGIBLE) canvas.show([figure], Math.min(1.25, whole));
  else canvas.show(essentials, Math.min(canvas.LEGIBLE, canvas.scaleToFit(essentials)));
}

function unfoldAll(): void {
  canvas.holding(judgementOf(root), () => {
    document.body.classList.remove("brief");
    removeBridge?.();
    for (const inference of foldable) setFolded(inference, false);
  });
}

function onClick(event: MouseEvent): void {
  const reference = around(event, "a");
  const inference = around(event, ".inference");
  if (reference instanceof HTMLAnchorElement) {
    event.preventDefault();
    removeBridge?.();
    const conclusion = judgementOf(one(`${reference.hash} > .inference`));
    canvas.show([conclusion]);
    conclusion.focus();
  } else if (inference && (inference.matches(".folded") || around(event, "button"))) {
    canvas.holding(judgementOf(inference), () => setFolded(inference, !inference.matches(".folded")));
  }
}

one("#fold").onclick = foldToFit;
one("#unfold").onclick = unfoldAll;
one("#drawing").onclick = onClick;
follow("[data-span]", markSource);
explainNames();
canvas.enable(() => all("figure"));
foldToFit();
