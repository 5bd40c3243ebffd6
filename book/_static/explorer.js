// Looks up and draws the results in explorer-data.js. No model runs here.
(() => {
  const form = document.getElementById("controls");
  const svg = document.getElementById("pyramid");
  const sliders = [...form.querySelectorAll("input[type=range]")];
  const [middle, half, top, bottom] = [235, 195, 24, 256];

  // The address holds the country and the factors, so that a view can be shared.
  const shared = new URLSearchParams(location.search);
  for (const name of Object.keys(EXPLORER.countries)) {
    form.country.add(new Option(name, name, false, name === shared.get("country")));
  }
  for (const slider of sliders) {
    const factors = EXPLORER.factors[slider.name];
    const wanted = Number(shared.get(slider.id));
    const value = factors.indexOf(factors.includes(wanted) ? wanted : 1);
    Object.assign(slider, { min: 0, max: factors.length - 1, step: 1, value });
  }

  function add(tag, attributes, text = "") {
    const element = document.createElementNS(svg.namespaceURI, tag);
    for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, value);
    element.textContent = text;
    svg.append(element);
  }

  function drawPyramid(stable, today, labels) {
    // Shares come in hundredths of a percent. The axis ends at a multiple of 4%.
    const widest = Math.ceil(Math.max(...stable.flat(), ...today.flat()) / 400) * 400;
    const ages = stable[0].length;
    const y = (age) => bottom - (age / ages) * (bottom - top);
    svg.replaceChildren();
    ["urban", "rural"].forEach((sector, i) => {
      const x = (share) => middle + ((2 * i - 1) * half * share) / widest;
      stable[i].forEach((share, age) => {
        const [left, width] = [Math.min(middle, x(share)), Math.abs(x(share) - middle)];
        add("rect", { class: sector, x: left, y: y(age + 1), width, height: y(0) - y(1) - 1 });
      });
      const corners = today[i].flatMap((share, age) => [[x(share), y(age)], [x(share), y(age + 1)]]);
      add("polyline", { points: corners.join(" ") });
      add("text", { x: x(widest / 2), y: top - 9 }, sector);
      for (let tick = i; tick <= 4; tick++) {
        add("text", { x: x((tick * widest) / 4), y: bottom + 16 }, (tick * widest) / 400);
      }
    });
    for (let age = 0; age < ages; age += 2) add("text", { x: 20, y: y(age) - 3 }, labels[age]);
    add("text", { x: 20, y: top - 9 }, "Age");
    add("text", { x: middle, y: bottom + 36 }, "Share of the whole population (%)");
  }

  function update() {
    const country = EXPLORER.countries[form.country.value];
    const state = new URLSearchParams({ country: form.country.value });
    let position = 0;
    for (const slider of sliders) {
      const factors = EXPLORER.factors[slider.name];
      position = position * factors.length + slider.valueAsNumber;
      slider.previousElementSibling.textContent = `×${factors[slider.value]}`;
      slider.setAttribute("aria-valuetext", `times ${factors[slider.value]}`);
      if (factors[slider.value] !== 1) state.set(slider.id, factors[slider.value]);
    }
    document.getElementById("share").search = state;
    const show = (id, value, digits) => {
      const size = Math.abs(value).toFixed(digits);
      document.getElementById(id).textContent = `${value < 0 && size > 0 ? "−" : ""}${size}%`;
    };
    show("growth", country.growth[position], 2);
    show("urban", country.urban[position], 1);
    show("today", country.urbanToday, 1);
    for (const year of document.querySelectorAll(".base-year")) year.textContent = country.year;
    drawPyramid(country.pyramid[position], country.today, country.ages);
  }

  const remember = () => history.replaceState(null, "", document.getElementById("share").href);
  form.addEventListener("input", update);
  form.addEventListener("change", remember);
  form.addEventListener("reset", (event) => {
    // The browser's own reset would change the country too.
    event.preventDefault();
    for (const slider of sliders) slider.value = EXPLORER.factors[slider.name].indexOf(1);
    update();
    remember();
  });
  update();
})();
