// Hides the rows and sections that lack one of the typed words. Figures, which have the class n, are not searched.
const box = document.getElementById("filter");
const wordsOf = text => text.toLowerCase().split(/[\s,;]+/).filter(Boolean);
const items = [...document.querySelectorAll(".filtered tbody tr, details.requirement")].map(item => {
  const parts = item.querySelectorAll(":scope > td:not(.n), :scope > summary");
  return [item, wordsOf([...parts].map(part => part.textContent).join(" "))];
});
box.parentNode.hidden = false;
box.addEventListener("input", () => {
  const typed = wordsOf(box.value);
  for (const [item, words] of items) item.hidden = !typed.every(word => words.includes(word));
});
