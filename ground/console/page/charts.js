// Strip charts of any point, with the plan drawn over those that it has.

import {get} from "./api.js";
import {$, colour, make, stroke, surface} from "./dom.js";

const FIRST = ["a_km", "e", "i_deg", "mass_kg"];
const GROUPS = {board: "From the board", derived: "Worked out from telemetry", truth: "Truth: the simulation's, not the board's"};
const LEFT = 62, BOTTOM = 16;
const charts = [];
let sources, plan = {id: null, curves: {}};

export function makeCharts(about) {
  sources = about.points;
  const kept = JSON.parse(sessionStorage.getItem("charts") ?? "[]");
  FIRST.forEach((first, k) => {
    const groups = Object.entries(GROUPS).map(([source, label]) =>
      make("optgroup", {label}, ...Object.keys(sources).filter((name) => sources[name] === source).map((name) => new Option(name))));
    const chart = {select: make("select", {ariaLabel: "Point"}, ...groups), label: make("span"), canvas: make("canvas")};
    chart.select.value = kept[k] in sources ? kept[k] : first;
    chart.select.onchange = () => sessionStorage.setItem("charts", JSON.stringify(charts.map(({select}) => select.value)));
    charts.push(chart);
    $("charts").append(make("div", {className: "chart"}, chart.select, chart.label, chart.canvas));
  });
}

export async function drawCharts(state, sample) {
  if (plan.id !== state.plan) plan = {id: state.plan, curves: await get("plan", {id: state.plan})};
  const names = charts.map(({select}) => select.value), span = $("span").value;
  const series = await get("series", {points: names.join(","), sample, span_s: span});
  const days = series.t_s.map((seconds) => seconds / 86400);
  charts.forEach((chart, k) => draw(chart, names[k], days, series[names[k]], Boolean(span)));
}

function draw({canvas, label}, name, days, values, recent) {
  const {pen, width, height} = surface(canvas);
  if (!days.length) return;
  const last = values.at(-1), planned = plan.curves[name];
  const latest = typeof last === "number" ? last.toLocaleString("en-US", {maximumSignificantDigits: 7}) : last ?? "none";
  label.textContent = latest + (sources[name] === "truth" ? "  (truth)" : "") + (planned ? "  ·  dashed: the plan" : "");
  const states = [...new Set(values.filter((value) => typeof value === "string"))];
  const flown = days.map((x, k) => (values[k] === null ? null : [x, states.length ? states.indexOf(values[k]) : values[k]]));
  const from = days[0], to = Math.max(days.at(-1), from + 0.01, planned && !recent ? plan.curves.days.at(-1) : 0);
  const reference = planned ? plan.curves.days.map((x, k) => [x, planned[k]]) : [];

  const ys = [...flown.filter(Boolean), ...reference.filter(([x]) => x >= from && x <= to)].map(([, y]) => y);
  if (!ys.length) return;
  const margin = 0.06 * (Math.max(...ys) - Math.min(...ys)) || 1e-3 * Math.abs(ys[0]) || 1;
  const low = Math.min(...ys) - margin, high = Math.max(...ys) + margin;
  const place = (point) => point && [LEFT + ((point[0] - from) / (to - from)) * (width - LEFT - 14), 4 + ((high - point[1]) / (high - low)) * (height - BOTTOM - 4)];

  pen.fillStyle = colour("faint");
  pen.textAlign = "right";
  for (const [y, text] of states.length ? states.map((state, k) => [k, state]) : ticks(low, high, 3)) {
    stroke(pen, [place([from, y]), place([to, y])], colour("line"), 1);
    pen.fillText(text, LEFT - 5, place([from, y])[1] + 4);
  }
  pen.fillText("day", LEFT - 16, height - 3);
  pen.textAlign = "center";
  for (const [x, text] of ticks(from, to, 7)) pen.fillText(text, place([x, low])[0], height - 3);
  pen.save();
  pen.beginPath();
  pen.rect(LEFT, 0, width - LEFT, height - BOTTOM);
  pen.clip();
  stroke(pen, reference.map(place), colour("amber"), 1.2, [4, 4]);
  stroke(pen, flown.map(place), sources[name] === "truth" ? "#b9a8ff" : colour("blue"));
  pen.restore();
}

function ticks(low, high, count) {
  const power = 10 ** Math.floor(Math.log10((high - low) / count));
  const stride = power * [1, 2, 5, 10].find((factor) => factor * power * count * 1.4 >= high - low);
  const digits = Math.min(Math.max(-Math.floor(Math.log10(stride)), 0), 12), first = Math.ceil(low / stride);
  const values = Array.from({length: Math.min(Math.floor(high / stride) - first + 1, 20)}, (_, k) => (first + k) * stride + 0);
  return values.map((value) => [value, value.toLocaleString("en-US", {minimumFractionDigits: digits, maximumFractionDigits: digits})]);
}
