// What is coming, as lanes and as a list.

import {chance} from "./conjunctions.js";
import {$, fill, make, show, tinted} from "./dom.js";
import {written} from "./lists.js";
import {duration, unixAt, utc} from "./time.js";

const LISTED = 60, LABEL_PX = 80;
const LATE = 0.75; // Past this share of a lane, a label stands before its mark, where there is room for it.
const TICKS_S = [900, 1800, 3600, 7200, 10800, 21600, 43200, 86400, 172800, 432000];

function lanesOf(coming, stations) {
  const spans = (kind, text, listed) => listed.map(([start, end]) => ({kind, text, start, end}));
  const passes = (name) => coming.passes.filter(({station}) => station === name).map((pass) => (
    {kind: "pass", text: `pass over ${name}, up to ${pass.max_elevation_deg.toFixed(1)}°`, start: pass.start_s, end: pass.end_s}));
  const commands = (wanted) => coming.queue.filter(({status}) => status === wanted).map((one) => (
    {kind: "command", text: `${wanted} ${written(one.name, one.arguments)}`, label: one.name, start: one.run_at_s}));
  const encounters = [
    ...coming.manoeuvres.map(({kind, start_s: start, end_s: end}) => ({kind: "manoeuvre", text: `collision avoidance: ${kind}`, start, end})),
    ...coming.conjunctions.map(({secondary, probability, status, tca_s: start}) => (
      {kind: `conjunction ${status}`, text: `conjunction with ${secondary}, probability ${chance(probability)}`, label: secondary, start})),
  ];
  return [
    ["Eclipses", spans("eclipse", "eclipse", coming.eclipses)],
    ["Burns", spans("burn", "burn", coming.burns)],
    ["No thrust", spans("window", "no-thrust window", coming.windows)],
    ...(encounters.length ? [["Conjunctions", encounters]] : []),
    ["Queued", commands("queued")],
    ...(commands("stored").length ? [["Stored", commands("stored")]] : []),
    ...stations.map(({name}) => [name, passes(name)]),
  ];
}

function showNextEclipse(coming, from) {
  const [start, end] = coming.eclipses.find(([, ends]) => ends > from) ?? [];
  show("eclipse", !end ? "none" : start <= from ? "now" : `in ${duration(start - from)}`);
  show("eclipse-note", !end ? `before ${utc(coming.to_s)} UTC` : start <= from ? `until ${utc(end)} UTC` : `${utc(start)} UTC, lasting ${duration(end - start)}`);
}

export function showTimeline(coming, stations, nowS) {
  if (!coming.burns) return;
  const span = Math.max(coming.to_s - coming.from_s, 1), from = Math.max(coming.from_s, Math.min(nowS, coming.from_s + span / 4)), lanes = lanesOf(coming, stations);
  showNextEclipse(coming, from);
  const isAhead = ({start, end}) => (end ?? start) >= from;
  const ending = ({start, end}) => (end === undefined || end === coming.to_s ? "" : start <= from ? ` until ${utc(end)}` : ` for ${duration(end - start)}`);
  const bar = (item) => {
    const element = make("i", {className: item.kind, title: `${utc(item.start)} UTC: ${item.text}${ending(item)}`}, item.label ?? "");
    const left = Math.max(item.start, from);
    Object.assign(element.style, {left: `${(100 * (left - from)) / span}%`, width: item.end ? `${(100 * (item.end - left)) / span}%` : ""});
    if (item.label && left - from > LATE * span && !item.kind.includes("tick")) element.classList.add("late");
    return element;
  };
  const lane = (name, items, className = "lane") =>
    make("div", {className}, make("span", {}, name), make("div", {}, ...items.filter((item) => isAhead(item) && item.start <= coming.to_s).map(bar)));

  const place = $("timeline"), mark = JSON.stringify([lanes, from, place.clientWidth]);
  if (place.mark !== mark) place.replaceChildren(...lanes.map((one) => lane(...one)), lane("", ticks(from, span, place.clientWidth), "lane scale"));
  place.mark = mark;
  const items = lanes.flatMap(([, listed]) => listed).filter(isAhead).sort((a, b) => a.start - b.start).slice(0, LISTED);
  const rows = items.map((item) => [item.start <= from ? "now" : utc(item.start), item.text + ending(item)]);
  fill("agenda", rows, ([when, text]) => [tinted(when, "when"), text]);
}

function ticks(from, span, width) {
  const stride = TICKS_S.find((seconds) => span / seconds <= (width - 90) / 90) ?? TICKS_S.at(-1);
  const first = from + stride - (unixAt(from) % stride), last = from + span * (1 - LABEL_PX / (width - 90));
  return Array.from({length: Math.floor((last - first) / stride) + 1}, (_, k) => first + k * stride).map((start) => ({kind: "tick", text: "", start, label: utc(start).slice(5, 16)}));
}
