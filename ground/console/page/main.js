// Asks for the state several times a second, one request at a time, and shows it.

import {get, hasToken, post, request} from "./api.js";
import {drawCharts, makeCharts} from "./charts.js";
import {attempt, makeCommands} from "./commands.js";
import {$, make, show} from "./dom.js";
import {showLists, showTelemetry} from "./glance.js";
import {drawOrbit} from "./orbit.js";
import {makeSimulation, showSimulation} from "./simulation.js";

const PERIOD_MS = 200, CHARTS_MS = 800, PLAY_FRAMES = 300;
let about, latest = null, heardAt = performance.now(), chartsAt = 0, playing = false;

function warn(text, stale) {
  show("banner", text);
  $("banner").hidden = !text;
  document.body.classList.toggle("stale", stale);
}

function showLink(live) {
  if (!live) {
    warn("", false);
    show("link", "replay", "");
    return show("link-note", "from the record");
  }
  const age = `${live.age_s.toFixed(1)} s old`;
  show("link", live.link, live.link);
  show("link-note", `data ${age}${live.simulation.paused ? "; simulation paused" : ""}`);
  show("replan-note", live.replan && `Re-plan: ${live.replan}`);
  showSimulation(live.simulation, latest);
  if (live.link === "silent") warn(`The board is not answering. What is shown is ${age}.`, true);
  else if (live.link === "ended") warn(`The run is over. ${live.ended}`, true);
  else warn(hasToken ? "" : "To command, open the whole address that the console printed.", live.link === "starting");
}

async function refresh() {
  const slider = $("slider");
  if (playing) slider.valueAsNumber += Math.ceil(slider.max / PLAY_FRAMES);
  const sample = about.live ? null : slider.value;
  const state = await get("state", {scene: 1, sample});
  [latest, heardAt] = [state.telemetry, performance.now()];
  if (playing && slider.valueAsNumber >= state.samples) $("play").click();
  showTelemetry(about, latest);
  showLists(state, about.live && hasToken && ((id) => attempt(() => post("acknowledge", {id}))));
  showLink(state.live);
  drawOrbit(state.scene);
  if (!about.live || performance.now() > chartsAt + CHARTS_MS) {
    chartsAt = performance.now();
    await drawCharts(state, sample);
  }
}

async function download(table) {
  const href = URL.createObjectURL(await (await request(`${table}.csv`, null, 120000)).blob());
  make("a", {href, download: `${table}.csv`}).click();
  URL.revokeObjectURL(href);
}

async function begin() {
  const [found, {samples}] = await Promise.all([get("about"), get("state")]);
  about = found;
  document.title = `${about.scenario}: ionhelm console`;
  show("scenario", about.scenario);
  show("kind", about.live ? `live on ${about.link}` : `replay of a run on ${about.link}`);
  makeCharts(about);
  makeCommands(about, () => latest);
  makeSimulation(about);
  for (const button of document.querySelectorAll(".exports button")) button.onclick = () => attempt(() => download(button.dataset.table));
  for (const section of document.querySelectorAll(".control")) section.hidden = !about.live;
  for (const control of document.querySelectorAll(".control :is(button, input, select)")) control.disabled = !hasToken;
  $("replay").hidden = about.live;
  Object.assign($("slider"), {max: samples, value: samples});
  $("play").onclick = () => {
    playing = !playing;
    if (playing && $("slider").value === $("slider").max) $("slider").value = 1;
    show("play", playing ? "Pause" : "Play");
  };
}

for (;;) {
  try {
    if (!about) await begin();
    await refresh();
  } catch (error) {
    show("link", "lost", "lost");
    show("link-note", `data ${((performance.now() - heardAt) / 1000).toFixed(0)} s old`);
    warn(`The console is not answering: ${error.message}`, true);
  }
  await new Promise((resolve) => setTimeout(resolve, PERIOD_MS));
}
