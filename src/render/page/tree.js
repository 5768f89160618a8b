const premisesOf = (inference) => [...inference.firstElementChild.children];
const foldable = [...document.querySelectorAll(".inference")].filter((inference) => premisesOf(inference).length > 0);
const MOST_TRIES = 300;

// Unfolds each tree from its root, breadth first, for as long as it fits the window.
function foldToFit() {
  foldable.forEach((inference) => inference.classList.add("folded"));
  const queue = [...document.querySelectorAll(".figure > .folded")];
  for (let tried = 0; tried < Math.min(queue.length, MOST_TRIES); tried++) {
    const inference = queue[tried];
    const figure = inference.closest(".figure");
    inference.classList.remove("folded");
    const mustShow = inference.parentElement === figure || inference.querySelector(".failing");
    if (mustShow || figure.scrollWidth <= figure.clientWidth) {
      queue.push(...premisesOf(inference).filter((premise) => premise.matches(".folded")));
    } else {
      inference.classList.add("folded");
    }
  }
}

document.getElementById("fit").onclick = foldToFit;
document.getElementById("unfold").onclick = () => foldable.forEach((inference) => inference.classList.remove("folded"));
document.addEventListener("click", (event) => {
  const inference = event.target.closest(".inference");
  if (foldable.includes(inference)) inference.classList.toggle("folded");
});
follow("[data-span]", markSource);

const meanings = new Map([...document.querySelectorAll(".equations li")].map((line) => [line.firstChild.textContent, line.textContent]));
for (const name of document.querySelectorAll(".figure var")) name.title = meanings.get(name.textContent) ?? "";
foldToFit();
