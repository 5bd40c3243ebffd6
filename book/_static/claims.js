// Filters the list of claims by text, paper and verdict.
(() => {
  const form = document.getElementById("claim-filters");
  const papers = [...document.querySelectorAll("table.claim-list")].map((table) => ({
    section: table.closest("section"),
    name: table.closest("section").querySelector("h2").firstChild.textContent,
    claims: [...table.tBodies[0].rows].map((row) => ({
      row,
      text: [...row.cells].map((cell) => cell.textContent).join(" ").normalize("NFD"),
      verdict: row.querySelector(".verdict").textContent,
    })),
  }));
  const all = papers.flatMap((paper) => paper.claims);
  for (const paper of papers) form.paper.add(new Option(paper.name));

  function update() {
    const patterns = patternsOf(form.q.value);
    for (const { section, name, claims } of papers) {
      const chosen = ["", name].includes(form.paper.value);
      for (const { row, text, verdict } of claims) {
        const matches = patterns.every((pattern) => pattern.test(text));
        row.hidden = !(chosen && matches && ["", verdict].includes(form.verdict.value));
      }
      section.hidden = claims.every(({ row }) => row.hidden);
    }
    form.count.value = `${all.filter(({ row }) => !row.hidden).length} of ${all.length} claims`;
  }

  form.addEventListener("input", update);
  form.addEventListener("submit", (event) => event.preventDefault());
  // A link to a claim that the filter hides clears the filter. folds.js then scrolls there.
  addEventListener("hashchange", () => {
    if (document.querySelector("[hidden] :target, [hidden]:target")) {
      form.reset();
      update();
    }
  });
  form.hidden = false;
  update();
})();
