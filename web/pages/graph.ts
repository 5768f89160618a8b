// Shows a state graph, or only the ways to one outcome, each of which has a picture of its own.

import * as canvas from "./canvas.ts";
import { all, follow, markSource, onKeys, one } from "./document.ts";

/** The shape of a whole graph is worth some squinting. */
const SMALLEST_OVERVIEW = 0.5;

type StateId = string | undefined;

const buttons = all<HTMLButtonElement>(".outcomes button");
const overview = one("figure");
let picture = overview;

/** The search has marked the edge by which it first reached each state. */
function markShortestWay(to: StateId): void {
  const arrivals = new Map(all("[data-arrival]", picture).map((edge) => [edge.dataset.to, edge]));
  for (const edge of arrivals.values()) edge.classList.remove("taken");
  for (let edge = arrivals.get(to); edge; edge = arrivals.get(edge.dataset.from)) edge.classList.add("taken");
}

function pick(outcome: StateId): void {
  picture.hidden = true;
  picture = outcome === undefined ? overview : one(`figure[data-outcome="${outcome}"]`);
  picture.hidden = false;
  for (const button of buttons) button.ariaPressed = String(button.value === outcome);
  one("#omission").textContent = picture.dataset.omission ?? "";
  markShortestWay(outcome);
  const [scale, first] = [canvas.scaleToFit([picture]), one(".state", picture)];
  if (scale >= SMALLEST_OVERVIEW) canvas.show([picture], Math.min(1.25, scale));
  else canvas.show([first], Math.min(canvas.LEGIBLE, canvas.scaleToFit([first])));
}

for (const button of buttons) button.onclick = () => pick(button.ariaPressed === "true" ? undefined : button.value);
onKeys({ Escape: () => pick(undefined) });
follow("[data-span]", markSource);
follow(".state", (state) => markShortestWay(state?.dataset.state ?? picture.dataset.outcome));
canvas.enable(() => [picture]);
pick(undefined);
