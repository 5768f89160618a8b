"use strict";
const source = document.getElementById("source");
const bytes = new TextEncoder().encode(source.textContent);

// Marks the part of the source that an element is about. Spans count the bytes of UTF-8.
function markSource(element) {
  const [start, end] = (element?.dataset.span ?? "0 0").split(" ").map(Number);
  const text = (from, to) => new TextDecoder().decode(bytes.subarray(from, to));
  const mark = document.createElement("mark");
  mark.textContent = text(start, end);
  source.replaceChildren(text(0, start), mark, text(end));
  if (end > start) source.scrollTop = mark.offsetTop - source.clientHeight / 3;
}

// Tells `show` the element that the pointer or the focus is in, among those that match.
function follow(selector, show) {
  for (const type of ["mouseover", "focusin"]) {
    document.addEventListener(type, (event) => show(event.target.closest(selector)));
  }
}
