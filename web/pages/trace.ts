// Steps through a trace.

import { all, explainNames, markSource, onKeys, one } from "./document.ts";

const stages = all("main li");
let current = 0;

function show(number: number): void {
  stages[current]?.classList.remove("current");
  current = Math.max(0, Math.min(stages.length - 1, number));
  const stage = stages[current] ?? null;
  stage?.classList.add("current");
  stage?.scrollIntoView({ block: "nearest" });
  markSource(stage);
  one("#count").textContent = `step ${current} of ${stages.length - 1}`;
}

const move = (steps: number) => () => show(current + steps);
onKeys({ ArrowRight: move(1), ArrowDown: move(1), ArrowLeft: move(-1), ArrowUp: move(-1) });
onKeys({ Home: move(-Infinity), End: move(Infinity) });
one("#back").onclick = move(-1);
one("#forward").onclick = move(1);
stages.forEach((stage, number) => (stage.onclick = () => show(number)));
explainNames();
show(0);
