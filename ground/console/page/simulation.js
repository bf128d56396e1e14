// The simulation's controls. None of these reaches the spacecraft.

import {attempt} from "./actions.js";
import {post} from "./api.js";
import {$, number, show, words} from "./dom.js";

const SPEEDS = [1, 60, 600, 3600, 20000, 86400, "max"];
const option = (speed) => new Option(speed === "max" ? "full speed" : `${speed.toLocaleString("en-US")} ×`, speed);
let paused = false;

export function makeSimulation(about) {
  const act = (body) => attempt(() => post("simulation", body), body.action === "inject" ? [JSON.stringify(body)] : []);
  $("pause").onclick = ({detail}) => void (detail < 2 && act({action: paused ? "run" : "pause"}));
  $("step").onclick = () => act({action: "step"});
  $("speed").append(...SPEEDS.map(option));
  $("speed").onchange = ({target}) => act({action: "speed", value: target.value});
  $("fault").append(...about.faults.map(({name, meaning}) => Object.assign(new Option(words(name), name), {title: meaning})));
  $("fault").onchange = () => {
    const {size} = about.faults[$("fault").selectedIndex];
    $("size").value = size.default;
    show("unit", size.name);
  };
  $("fault").onchange();
  $("inject").onclick = () => act({action: "inject", fault: $("fault").value, value: $("size").value});
  $("clear").onclick = () => act({action: "clear"});
}

export function showSimulation(simulation, sample) {
  paused = simulation.paused;
  show("pause", paused ? "Run" : "Pause");
  const speed = $("speed"), faults = Object.keys(simulation.faults);
  if (![...speed.options].some(({value}) => value === String(simulation.speed))) speed.append(option(simulation.speed));
  if (document.activeElement !== speed) speed.value = simulation.speed;
  show("faults", faults.length ? `Faults set: ${faults.join(", ")}` : "");
  if (sample?.truth_a_km) show("truth", `Truth: a ${number(sample.truth_a_km, 1)} km, e ${number(sample.truth_e, 5)}, i ${number(sample.truth_i_deg, 3)} deg`);
}
