// Sends the sliders' values to answers.py, and shows what comes back.

import { costChart, policyChart } from "./charts.js";

/** Resolves once both examples show their first answer. */
export function startSliders(python, onFailure) {
  const start = (name, view) => {
    const form = document.forms[name];
    const show = view(form);
    return follow(form, (values) => python.call(name, values).then(show).catch(onFailure));
  };
  return Promise.all([start("one_period", onePeriodView), start("many_periods", manyPeriodsView)]);
}

/** Answer for the form's values, now and after each change. A drag skips the values it passes. */
function follow(form, answer) {
  const sliders = form.querySelectorAll("[type=range]");
  sliders.forEach(joinToBox);
  let changed = false;

  async function update() {
    form.querySelector(".refused").textContent = [...sliders].map(refusal).join("");
    changed = true;
    if (form.ariaBusy === "true") return;
    form.ariaBusy = "true";
    while (changed) {
      changed = false;
      const entries = [...new FormData(form)].map(([name, value]) => [name, Number(value)]);
      await answer(Object.fromEntries(entries));
    }
    form.ariaBusy = "false";
  }

  form.addEventListener("input", update);
  form.addEventListener("submit", (event) => event.preventDefault());
  form.querySelector("button").addEventListener("click", () => {
    form.reset();
    update();
  });
  return update();
}

const boxOf = (slider) => slider.nextElementSibling;

/** A value can be typed too. The slider takes the nearest that it has, and that one is used. */
function joinToBox(slider) {
  const box = boxOf(slider);
  slider.addEventListener("input", () => (box.value = slider.value));
  box.addEventListener("input", () => {
    if (box.value !== "") slider.valueAsNumber = box.valueAsNumber;
  });
}

/** What to say if the typed value is not the one that is used. */
function refusal(slider) {
  if (boxOf(slider).valueAsNumber === slider.valueAsNumber) return "";
  const { labels, min, max, step, value } = slider;
  const allowed = `${labels[0].textContent} goes from ${min} to ${max}, in steps of ${step}.`;
  return `${allowed} These results are for ${value}. `;
}

function onePeriodView(form) {
  const draw = policyChart(form.querySelector("canvas"));
  return (answer) => {
    const orders = answer.orders.map((order) => decimal(order, 3));
    fillRow(form, "orders", orders);
    fillRow(form, "thresholds", answer.thresholds.map((y) => decimal(y, 3) ?? "never used"));
    fillRow(form, "ratios", answer.ratios.map((ratio) => decimal(ratio, 3) ?? "never delivers"));
    const asPrinted = cells(form, "printed").every((cell, k) => cell.textContent === orders[k]);
    form.querySelector(".match").textContent = asPrinted ? "These are the printed orders." : "";
    draw(answer);
  };
}

function manyPeriodsView(form) {
  const draw = costChart(form.querySelector("canvas"));
  return (answer) => {
    fillRow(form, "switching", answer.switching.map((cost) => decimal(cost, 3)));
    fillRow(form, "fixed", answer.fixed.map((cost) => decimal(cost, 3)));
    fillRow(form, "saving", answer.saving.map((saving) => `${decimal(saving, 2)}%`));
    draw(answer);
  };
}

function cells(form, row) {
  return [...form.querySelectorAll(`[data-row=${row}] td`)];
}

function fillRow(form, row, texts) {
  cells(form, row).forEach((cell, column) => (cell.textContent = texts[column]));
}

/** With a true minus sign, and none on a zero. Python's None gives undefined. */
function decimal(number, digits) {
  return number?.toFixed(digits).replace(/^-(?=[0.]+$)/, "").replace("-", "−");
}
