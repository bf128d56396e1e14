// The orbit view: an orthographic projection of GCRF that can be turned by dragging.

import {$, colour, stroke, surface} from "./dom.js";

const EARTH_KM = 6378.137;
const canvas = $("orbit");
let azimuth = -0.6, elevation = 0.6, shown = null;

canvas.onpointerdown = (event) => canvas.setPointerCapture(event.pointerId);
canvas.onpointermove = (event) => {
  if (!event.buttons) return;
  azimuth -= event.movementX / 150;
  elevation = Math.max(-Math.PI / 2, Math.min(Math.PI / 2, elevation + event.movementY / 150));
  drawOrbit(shown);
};

// To the right, up, and towards the viewer.
function turned([x, y, z]) {
  const toward = x * Math.cos(azimuth) + y * Math.sin(azimuth);
  return [y * Math.cos(azimuth) - x * Math.sin(azimuth), z * Math.cos(elevation) - toward * Math.sin(elevation), toward * Math.cos(elevation) + z * Math.sin(elevation)];
}

export function drawOrbit(scene) {
  shown = scene;
  const {pen, width, height} = surface(canvas);
  if (!scene) return;
  const all = [...scene.orbit, ...scene.target].map(turned);
  const extent = (axis) => Math.max(EARTH_KM, ...all.map((point) => Math.abs(point[axis])));
  const scale = 0.44 * Math.min(width / extent(0), height / extent(1)), earth = scale * EARTH_KM;
  const place = (point) => [width / 2 + scale * turned(point)[0], height / 2 - scale * turned(point)[1]];
  const visible = (point) => (turned(point)[2] < 0 && Math.hypot(...turned(point).slice(0, 2)) < EARTH_KM ? null : place(point));
  const along = (origin, direction, km) => origin.map((value, k) => value + km * direction[k]);
  const reach = Math.max(...all.map((point) => Math.hypot(...point))), centre = [0, 0, 0];

  if (scene.has_shadow) stroke(pen, [place(centre), place(along(centre, scene.sun, -1.1 * reach))], "#05070c", 2 * earth);
  stroke(pen, [place(centre), place(along(centre, scene.sun, 0.45 * reach))], colour("amber"), 1, [2, 4]);
  pen.fillStyle = colour("amber");
  pen.fillText("to the Sun", ...place(along(centre, scene.sun, 0.47 * reach)));
  disc(pen, place(centre), earth, "#2f6db5");
  stroke(pen, scene.target.map(visible), colour("green"), 1.5, [6, 5]);
  stroke(pen, scene.orbit.map(visible), colour("blue"), 2);
  stroke(pen, scene.orbit.map((point, k) => (scene.dark[k] ? visible(point) : null)), "#8d7ad0", 4);
  const craft = scene.orbit[0];
  if (scene.body) {
    const wing = (side, from) => place(along(craft, scene.body.array, side * from * reach));
    for (const side of [-1, 1]) stroke(pen, [wing(side, 0.03), wing(side, 0.13)], colour("amber"), 7);
    stroke(pen, [place(craft), place(along(craft, scene.body.engine, 0.18 * reach))], colour("ink"), 1);
  }
  if (scene.thrust) stroke(pen, [place(craft), place(along(craft, scene.thrust, 0.18 * reach))], colour("red"), 2);
  disc(pen, place(craft), 4, colour("ink"));

  let x = 0;
  for (const [label, tint] of [["orbit", colour("blue")], ["in shadow", "#8d7ad0"], ["target", colour("green")], ["thrust", colour("red")], ...(scene.body ? [["array", colour("amber")], ["engine's axis", colour("ink")]] : [])]) {
    pen.fillStyle = tint;
    pen.fillText(label, x, height - 6);
    x += pen.measureText(label).width + 14;
  }
}

function disc(pen, [x, y], radius, fill) {
  pen.beginPath();
  pen.arc(x, y, radius, 0, 2 * Math.PI);
  pen.fillStyle = fill;
  pen.fill();
}
