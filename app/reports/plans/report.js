// Sorts and filters the index of a plan's report. The page can be read without it.
"use strict";

const index = document.getElementById("index");
const body = index.tBodies[0];
const rows = [...body.rows];
const filters = document.getElementById("filters");
const [words, result, plan] = ["words", "result", "plan"].map(name => filters.elements[name]);
const textOf = new Map(rows.map(row => [row, [...row.cells].map(cell => cell.textContent).join(" ").toLowerCase()]));
const foldOf = new Map(rows.map(row => [row, document.querySelector(row.querySelector(".id a").hash).parentNode]));

function filter() {
  const wanted = words.value.toLowerCase().split(/\s+/);
  const results = result.value.split(" ");
  for (const row of rows) {
    const hasWords = wanted.every(word => textOf.get(row).includes(word));
    const isInPlan = !plan || plan.value === "" || plan.value === row.dataset.plan;
    row.hidden = !(hasWords && isInPlan && results.includes(row.dataset.status));
    foldOf.get(row).classList.toggle("filtered-out", row.hidden);
  }
  const shownCount = rows.filter(row => !row.hidden).length;
  const count = shownCount === rows.length ? "" : `The filter shows ${shownCount} of ${rows.length} checks.`;
  const choices = [result, plan].filter(list => list?.selectedIndex > 0).map(list => list.selectedOptions[0].text);
  const terms = [words.value.trim() && `“${words.value.trim()}”`, ...choices].filter(Boolean).join(", ");
  document.getElementById("shown").textContent = count;
  document.getElementById("filtered").textContent =
    count && `Filtered by ${terms}. ${count} The verdict, the errors and the warnings cover all of them.`;
  document.documentElement.style.setProperty("--filtered", count && `"Filtered: ${shownCount} of ${rows.length} checks"`);
}

// A cell is sorted by its data-key where it has one, and otherwise by its text. Empty cells come last either way.
const collator = new Intl.Collator("en", { numeric: true });

function compare(first, second, direction) {
  const [a, b] = [first, second].map(cell => cell.dataset.key ?? cell.textContent);
  if (a === "" || b === "") return Number(a === "") - Number(b === "");
  return direction * ("key" in first.dataset ? Number(a) - Number(b) : collator.compare(a, b));
}

function sortBy(heading) {
  const direction = heading.getAttribute("aria-sort") === "ascending" ? -1 : 1;
  for (const other of heading.parentNode.cells) other.removeAttribute("aria-sort");
  heading.setAttribute("aria-sort", direction === 1 ? "ascending" : "descending");
  const column = heading.cellIndex;
  const sorted = [...rows].sort((a, b) => compare(a.cells[column], b.cells[column], direction));
  for (const row of sorted) body.append(row);
}

// Not every browser opens the folds around the target of a link.
function unfold(id) {
  const target = document.getElementById(id);
  for (let fold = target?.closest("details"); fold; fold = fold.parentNode.closest("details")) fold.open = true;
}

for (const heading of index.tHead.rows[0].cells) {
  const button = document.createElement("button");
  button.textContent = heading.textContent;
  button.className = "on-screen";
  button.addEventListener("click", () => sortBy(heading));
  // On paper the heading is plain text, since a row with buttons is not repeated on each page.
  const label = document.createElement("span");
  label.textContent = heading.textContent;
  label.className = "on-paper";
  heading.replaceChildren(button, label);
}
filters.hidden = false;
filters.addEventListener("input", filter);
document.addEventListener("click", event => unfold(event.target.closest("a")?.hash.slice(1)));
window.addEventListener("pageshow", filter); // A browser may restore what was typed.
unfold(location.hash.slice(1));

// The style sheet unfolds these for printing, but only in a browser that knows ::details-content.
window.addEventListener("beforeprint", () => {
  const folded = document.querySelectorAll("details.printed:not([open])");
  folded.forEach(fold => (fold.open = true));
  window.addEventListener("afterprint", () => folded.forEach(fold => (fold.open = false)), { once: true });
});
