// Hides the rows and sections that lack one of the typed words. Figures, which have the class n, are not searched.
const box = document.getElementById("filter");
const wordsOf = text => text.toLowerCase().split(/[\s,;]+/).filter(Boolean);
const items = [...document.querySelectorAll(".filtered tbody tr, details.requirement")].map(item => {
  const parts = item.querySelectorAll(":scope > td:not(.n), :scope > summary");
  return [item, [...parts].map(part => part.textContent).join(" ").toLowerCase()];
});
// Each list says how many of its rows are shown. The first is that of the requirements.
const lists = [...document.querySelectorAll("table.filtered")].map(table => {
  const count = Object.assign(document.createElement("p"), { className: "shown", role: "status" });
  table.parentNode.before(count);
  return [[...table.tBodies[0].rows], count];
});
const shownOf = rows => `${rows.filter(row => !row.hidden).length} of ${rows.length}`;

function filter() {
  const typed = wordsOf(box.value);
  for (const [item, text] of items) item.hidden = !typed.every(word => text.includes(word));
  const isFiltered = items.some(([item]) => item.hidden);
  for (const [rows, count] of lists) count.textContent = isFiltered ? `The filter shows ${shownOf(rows)} rows.` : "";
  const summary = `${shownOf(lists[0][0])} requirements`;
  document.getElementById("filtered").textContent = isFiltered
    ? `Filtered by “${box.value.trim()}”: ${summary}. The verdict, the objectives and the charts cover all of them.`
    : "";
  document.documentElement.style.setProperty("--filtered", isFiltered ? `"Filtered: ${summary}"` : "");
}

box.parentNode.hidden = false;
box.addEventListener("input", filter);
window.addEventListener("pageshow", filter); // A browser may restore what was typed.
