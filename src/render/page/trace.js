const stages = [...document.querySelectorAll(".trace li")];
let current = 0;

function show(number) {
  stages[current].classList.remove("current");
  current = Math.max(0, Math.min(stages.length - 1, number));
  stages[current].classList.add("current");
  stages[current].scrollIntoView({ block: "nearest" });
  markSource(stages[current]);
  document.getElementById("count").textContent = `step ${current} of ${stages.length - 1}`;
}

document.addEventListener("keydown", (event) => {
  const move = { ArrowRight: 1, ArrowDown: 1, ArrowLeft: -1, ArrowUp: -1, Home: -Infinity, End: Infinity }[event.key];
  if (move === undefined || event.altKey || event.ctrlKey || event.metaKey) return;
  event.preventDefault();
  show(current + move);
});
document.getElementById("back").onclick = () => show(current - 1);
document.getElementById("forward").onclick = () => show(current + 1);
stages.forEach((stage, number) => (stage.onclick = () => show(number)));
show(0);
