// The coming ground track, on a map of longitude and latitude.

import {$, colour, stroke, surface} from "./dom.js";

let coasts = [];
fetch("coasts.json").then((response) => response.json()).then(({lines}) => {
  coasts = lines.map((line) => Array.from({length: line.length / 2}, (_, k) => line.slice(2 * k, 2 * k + 2)));
}, () => {});

export function drawTrack(track, stations) {
  const {pen, width, height} = surface($("track"));
  const place = ([east, north]) => [(width * (east + 180)) / 360, (height * (90 - north)) / 180];
  const broken = (line) => line.flatMap((point, k) => (k && Math.abs(point[0] - line[k - 1][0]) > 180 ? [null, place(point)] : [place(point)]));
  const dot = (point, radius, tint) => {
    pen.beginPath();
    pen.arc(...place(point), radius, 0, 2 * Math.PI);
    pen.fillStyle = tint;
    pen.fill();
  };
  for (let east = -180; east <= 180; east += 30) stroke(pen, [place([east, -90]), place([east, 90])], colour("line"), 0.5);
  for (let north = -90; north <= 90; north += 30) stroke(pen, [place([-180, north]), place([180, north])], colour("line"), north ? 0.5 : 1.5);
  stroke(pen, coasts.flatMap((line) => [null, ...broken(line)]), "#55657f", 0.8);
  stroke(pen, broken(track), colour("blue"));
  for (const {name, longitude_deg: east, latitude_deg: north} of stations) {
    const point = [((east + 540) % 360) - 180, north], side = point[0] > 110 ? -1 : 1;
    dot(point, 3, colour("green"));
    pen.textAlign = side < 0 ? "right" : "left";
    pen.fillText(name, place(point)[0] + 6 * side, place(point)[1] + 4);
  }
  if (track.length) dot(track[0], 4, colour("ink"));
}
