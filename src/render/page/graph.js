follow("[data-span]", markSource);
follow("[data-way]", (state) => {
  document.querySelectorAll(".taken").forEach((edge) => edge.classList.remove("taken"));
  for (const edge of state?.dataset.way.split(" ") ?? []) {
    document.getElementById(`edge${edge}`)?.classList.add("taken");
  }
});

// The start is in the middle of a picture that may be wider than the window.
const picture = document.querySelector(".scroll");
picture.scrollLeft = (picture.scrollWidth - picture.clientWidth) / 2;
