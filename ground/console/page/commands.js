// Spacecraft commands: forms made from the dictionary, uploads and re-planning.

import {attempt, confirmed, effectRows, showSent} from "./actions.js";
import {get, post} from "./api.js";
import {$, make, show} from "./dom.js";
import {written} from "./lists.js";
import {day, duration, utc} from "./time.js";

let target = {}, proposal = null, awaitsProposal = false, nowS = 0;

// The times that were confirmed are those that are sent, however long the operator took over it.
async function send(command, values = {}, at = null) {
  let body = {name: command.name, arguments: values, at_s: at};
  if (command.hazardous) {
    const effects = await post("effects", body);
    if (effects.arguments) body = {...body, arguments: effects.arguments, at_s: effects.run_at_s, force: effects.needs_force};
    const timed = typeof body.at_s === "number" ? `, queued for ${utc(body.at_s)} UTC` : "";
    const text = `${written(command.name, body.arguments)}${timed}. ${command.meaning.replaceAll("`", "")}.`;
    const shown = {warnings: effects.warnings, rows: effectRows(effects), yes: body.force ? "Send it all the same" : "Confirm"};
    if (!(await confirmed(`${at ? "Queue" : "Send"} ${command.name}?`, text, shown))) return null;
  }
  if (at) setTime("");
  showSent(command.name);
  return post("command", body);
}

async function confirmUpload(title, preview) {
  const rows = effectRows(preview), text = rows.length ? "This will change on the board:" : "It changes nothing.";
  return (await confirmed(title, text, {warnings: preview.warnings, rows})) ? post("upload", {ticket: preview.ticket}) : null;
}

async function upload(file) {
  const base64 = await new Promise((resolve, reject) => {
    const reader = Object.assign(new FileReader(), {onload: () => resolve(reader.result.split(",")[1] ?? ""), onerror: () => reject(reader.error)});
    reader.readAsDataURL(file.slice(0, 1000001));
  });
  return confirmUpload(`Upload ${file.name}?`, await post("preview", {name: file.name, base64}));
}

async function explainTime(input, note) {
  const text = input.value.trim();
  const words = text && (await get("time", {text}).then(
    ({t_s: seconds}) => `${utc(seconds)} UTC, ${day(seconds)}: ${seconds < nowS ? "in the past" : `in ${duration(seconds - nowS)}`}`,
    (error) => error.message,
  ));
  if (input.value.trim() === text) note.textContent = words;
}

function setTime(text) {
  if (text !== $("at").value) $("at").value = text;
  show("send", text.trim() ? "Queue" : "Send");
  explainTime($("at"), $("at-note"));
}

// A new target starts from the present one, so that changing one element does not free the rest.
const present = (field) => String(target[`target_${field.name}`] ?? target[`target_perigee_${field.name}`] ?? field.default ?? "");

function inputFor(field) {
  if (field.choices.length) return make("label", {}, field.name, make("select", {name: field.name}, ...field.choices.map((choice) => new Option(choice))));
  const note = make("span", {className: "note"}, field.is_time ? "UTC, +2h, day 12.5 or seconds" : field.allowed);
  const input = make("input", {name: field.name, value: present(field), autocomplete: "off", field});
  input.oninput = () => {
    input.field = null;
    if (field.is_time) explainTime(input, note);
  };
  return make("label", {}, field.name, input, note);
}

export function showCommands(state) {
  [target, proposal, nowS] = [state.target ?? {}, state.live.proposal, state.live.now_s];
  for (const input of $("fields").querySelectorAll("input")) {
    if (input.field && input.value !== present(input.field)) input.value = present(input.field);
  }
  show("replan-note", state.live.replan && `Re-plan: ${state.live.replan}`);
  $("review").hidden = !proposal;
  if (proposal && awaitsProposal) {
    awaitsProposal = false;
    $("review").click();
  }
}

export function makeCommands(about) {
  const byName = Object.fromEntries(about.commands.map((command) => [command.name, command]));
  for (const button of $("quick").children) button.onclick = () => attempt(() => send(byName[button.dataset.command]), [button]);

  const chooser = $("command-name");
  chooser.append(...about.commands.map(({name, hazardous}) => new Option(name + (hazardous ? "  (asks first)" : ""), name)));
  chooser.onchange = () => {
    show("command-meaning", byName[chooser.value].meaning.replaceAll("`", ""));
    $("fields").replaceChildren(...byName[chooser.value].fields.map(inputFor));
    setTime("");
  };
  chooser.onchange();
  $("at").oninput = () => setTime($("at").value);
  $("send").onclick = (event) => void (event.detail > 1 && event.preventDefault());
  $("command").onsubmit = (event) => {
    event.preventDefault();
    const values = Object.fromEntries([...new FormData(event.target)].filter(([, value]) => value.trim()));
    const at = $("at").value.trim() || null, key = JSON.stringify([chooser.value, values]);
    // The box is emptied once it is used, and a second click must not send at once what the first has queued.
    attempt(() => send(byName[chooser.value], values, at), at ? [key + at, key] : [key]);
  };

  $("choose").onclick = () => $("file").click();
  $("file").onchange = async ({target: input}) => {
    const [file] = input.files;
    if (file) await attempt(() => upload(file).finally(() => (input.value = "")));
  };
  $("replan").onclick = () => attempt(async () => void (awaitsProposal = Boolean(await post("replan", {review: true}))), ["replan"]);
  $("review").onclick = () => attempt(() => confirmUpload("Upload the new plan?", proposal), ["review"]);
}
