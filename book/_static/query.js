// What a reader types, as patterns that a text must all match. The text is to be in Unicode's
// form NFD, where an accent follows its letter.

// 285019 finds 285,019, and 0.025 finds .025. Longer numbers also find those with more digits.
function numberPattern(term) {
  const [whole, decimals] = term.replace(/[^\d.]/g, "").split(".");
  const start = decimals && Number(whole) === 0 ? "0?" : [...whole].join(",?");
  const end = decimals ? `\\.${decimals}` : whole.length < 3 ? "(?![.,]?\\d)" : "";
  return `(?<![\\d.]|\\d,)${start}${end}`;
}

// Rosch finds Rösch, and "migrants" finds any word that starts with "migrant".
function wordPattern(term) {
  const stem = term.replace(/\p{M}/gu, "").replace(/(?<=\p{L}{3})s$/iu, "");
  const parts = [...stem].map((character) => {
    if (/[\p{L}\d]/u.test(character)) return `${character}\\p{M}*`;
    // Any dash, quotation mark or space stands for any other.
    return "[^\\p{L}\\d]";
  });
  return `(?<![\\p{L}\\p{M}])${parts.join("")}${/\d$/.test(stem) ? "(?!\\d)" : ""}`;
}

function patternsOf(query) {
  // "Table 3" is one term.
  const terms = query.normalize("NFD").match(/(?:table|figure|chart|equation) [a-z]?\d+|\S+/gi) ?? [];
  return terms
    .map((term) => term.replace(/^[("“'‘−+-]+|[)"”'’.,;:?%]+$/g, ""))
    .filter((term) => /[\p{L}\d]/u.test(term))
    .map((term) => (/^[\d,]*\.?\d+$/.test(term) ? numberPattern(term) : wordPattern(term)))
    .map((source) => new RegExp(source, "iu"));
}
