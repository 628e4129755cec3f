// The address names the exercise, as in try_it.html?exercise=1a, for a link, a reload and Back.

const element = (id) => document.getElementById(id);
const asked = () => (new URLSearchParams(location.search).get("exercise") ?? "").trim();

/** Keep the list of programs and the address in step. `show` gets each program that is chosen. */
export function followAddress(programs, show) {
  const choice = element("program");
  let shown;

  function chooseFromAddress() {
    const wanted = asked().toLowerCase();
    // An exercise in parts opens at the first: 1 is 1a.
    const index = programs.findIndex(({ number }) => [wanted, `${wanted}a`].includes(number));
    element("no-such-exercise").textContent = index < 0 ? `There is no exercise ${asked()}.` : "";
    choice.selectedIndex = Math.max(index, 0);
    const program = programs[choice.selectedIndex];
    if (program !== shown) show(program); // a link to a heading changes the address too
    shown = program;
  }

  choice.addEventListener("change", () => {
    const { number } = programs[choice.selectedIndex];
    history.pushState(null, "", location.pathname + (number && `?exercise=${number}`));
    chooseFromAddress();
  });
  addEventListener("popstate", chooseFromAddress);
  chooseFromAddress();
  if (asked() && !location.hash) element("the-code").scrollIntoView({ behavior: "instant" });
}
