// Opens the folds that a link leads to, and those that a printed page should show.
(() => {
  // The fold that directly follows a heading or a caption, unless it holds only code.
  function foldAfter(target) {
    const start = target.matches("section") ? target.querySelector("h1, h2, h3, h4") : target.closest("p");
    let next = start?.nextElementSibling;
    // A paragraph may hold nothing but the former anchors of a heading.
    while (next?.matches("p, span") && !next.textContent.trim()) next = next.nextElementSibling;
    if (next?.matches("details")) return next;
    return next?.matches(".tag_hide-cell:not(.tag_answer)") ? next.querySelector("details") : null;
  }

  function reveal() {
    let target = document.querySelector("article :target");
    if (!target) return;
    // A heading's other anchors stand just before it.
    if (target.matches("section > span")) target = target.parentElement;
    for (let fold = target; (fold = fold.parentElement.closest("details")); ) fold.open = true;
    foldAfter(target)?.setAttribute("open", "");
    (target.closest("tr") ?? target.closest("p") ?? target).scrollIntoView({ behavior: "instant" });
  }

  addEventListener("hashchange", reveal);
  // A link to the address that is already shown changes no hash.
  addEventListener("click", (event) => event.target.closest("a")?.href === location.href && reveal());
  // Pictures and formulas move the target as they arrive, so look again unless the reader has moved on.
  let moved = performance.getEntriesByType("navigation")[0]?.type === "back_forward";
  for (const name of ["wheel", "touchmove", "keydown", "pointerdown"]) addEventListener(name, () => (moved = true));
  addEventListener("load", async () => {
    if (!moved) reveal();
    await window.MathJax?.startup?.promise;
    await document.fonts.ready;
    if (!moved) reveal();
  });

  const root = document.documentElement;
  addEventListener("beforeprint", () => {
    const theme = root.dataset.theme;
    const closed = document.querySelectorAll("article details:not([open], .tag_hide-input > .hide)");
    root.dataset.theme = "light";
    for (const fold of closed) fold.open = true;
    const restore = () => {
      root.dataset.theme = theme;
      for (const fold of closed) fold.open = false;
    };
    addEventListener("afterprint", restore, { once: true });
  });
})();
