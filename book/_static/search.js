// Lists the entries of search-data.js that match the query in the address.
(() => {
  const [MOST, CONTEXT] = [60, 110];
  const query = new URLSearchParams(location.search).get("q") ?? "";
  const patterns = patternsOf(query);
  document.getElementById("search").q.value = query;
  if (!patterns.length) return;

  // First come the claims that print the very number, then the book's text, then other claims.
  function score({ heading, text, printed }) {
    let total = 0;
    for (const pattern of patterns) {
      if (printed === undefined) {
        if (pattern.test(heading)) total += 10;
        // A caption starts with the name of its table or figure.
        if (/^(Table|Figure|Chart) /.test(text) && text.search(pattern) === 0) total += 25;
        total += Math.min(text.split(pattern).length, 6);
      } else if (/\d/.test(printed) && printed.match(pattern)?.[0] === printed.replace(/^[−+]|%$/g, "")) {
        total += 100;
      }
    }
    return total;
  }

  function element(tag, ...content) {
    const made = document.createElement(tag);
    made.append(...content);
    return made;
  }

  function item({ link, heading, page, text, printed }) {
    const match = patterns.map((pattern) => text.match(pattern)).find(Boolean);
    const [start, end] = match ? [match.index, match.index + match[0].length] : [0, 0];
    const from = printed === undefined ? Math.max(0, start - CONTEXT) : 0;
    const before = (from > 0 ? "… " : "") + text.slice(from, start);
    const after = text.slice(end, end + CONTEXT) + (end + CONTEXT < text.length ? " …" : "");
    const title = Object.assign(element("a", heading), { href: link });
    const excerpt = element("p", before, match ? element("mark", match[0]) : "", after);
    return element("li", title, " ", element("small", page === heading ? "" : page), excerpt);
  }

  const found = [];
  for (const entry of ENTRIES) {
    for (const key of ["heading", "page", "text"]) entry[key] = entry[key].normalize("NFD");
    const whole = `${entry.heading} ${entry.page} ${entry.text}`;
    if (patterns.every((pattern) => pattern.test(whole))) found.push({ ...entry, score: score(entry) });
  }
  found.sort((a, b) => b.score - a.score);
  document.getElementById("search-results").append(...found.slice(0, MOST).map(item));
  const count = found.length === 1 ? "One result." : `${found.length || "No"} results.`;
  const more = found.length > MOST ? ` These are the best ${MOST}. Add a word to narrow them down.` : "";
  document.getElementById("search-status").textContent = count + more;
})();
