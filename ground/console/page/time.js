// Between seconds from the epoch and UTC. JavaScript's dates have no leap seconds, so the console lists them.

let epochMs = 0, leaps = [];

export function setEpoch(about) {
  [epochMs, leaps] = [Date.parse(about.epoch), about.leaps_s];
}

export const unixAt = (seconds) => epochMs / 1000 + seconds - leaps.filter((leap) => seconds >= leap - 1).length;
export const secondsAt = (unix) => unix - epochMs / 1000 + leaps.filter((leap) => unix >= unixAt(leap)).length;

export function utc(seconds) {
  if (Number.isNaN(epochMs)) return "";
  const date = new Date(1000 * Math.round(unixAt(seconds)));
  return Number.isNaN(date.getTime()) ? "never" : date.toISOString().slice(0, -5).replace("T", " ");
}

export const day = (seconds) => `day ${(seconds / 86400).toFixed(2)}`;

export function duration(seconds) {
  const whole = Math.round(seconds), days = Math.floor(whole / 86400);
  return `${days ? `${days} d ` : ""}${new Date(1000 * whole).toISOString().slice(11, 19)}`;
}
