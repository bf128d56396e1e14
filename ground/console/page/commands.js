// Spacecraft commands: forms made from the dictionary, uploads and re-planning.

import {post} from "./api.js";
import {$, fill, make, show, words} from "./dom.js";

// Shows what came of an action. It never throws.
export async function attempt(action) {
  try {
    const answer = await action();
    if (answer?.state) show("answer", `${answer.name}: ${words(answer.state)}${answer.reason ? `: ${answer.reason}` : ""}`, answer.state);
  } catch (error) {
    show("answer", error.message, "rejected");
  }
}

function confirmed(title, text, rows = []) {
  show("confirm-title", title);
  show("confirm-text", text);
  fill("confirm-rows", rows, (row) => row);
  const dialog = $("confirm");
  dialog.returnValue = "no";
  dialog.showModal();
  return new Promise((resolve) => (dialog.onclose = () => resolve(dialog.returnValue === "yes")));
}

async function send(command, values = {}, at = null) {
  const rows = command.fields.map(({name, default: usual}) => [name, String(values[name] ?? usual ?? "")]);
  if (at) rows.push(["queued for t (s)", at]);
  if (command.hazardous && !(await confirmed(`Send ${command.name}?`, command.meaning.replaceAll("`", ""), rows))) return null;
  show("answer", `${command.name}: sent`, "");
  return post("command", {name: command.name, arguments: values, at_s: at});
}

async function upload(file) {
  const base64 = await new Promise((resolve, reject) => {
    const reader = Object.assign(new FileReader(), {onload: () => resolve(reader.result.split(",")[1] ?? ""), onerror: () => reject(reader.error)});
    reader.readAsDataURL(file.slice(0, 1000001));
  });
  const {ticket, changes} = await post("preview", {name: file.name, base64});
  const rows = changes.length ? [["Setting", "Now", "After"], ...changes] : [];
  const text = changes.length ? "This will change on the board:" : "It changes nothing.";
  return (await confirmed(`Upload ${file.name}?`, text, rows)) ? post("upload", {ticket}) : null;
}

export function makeCommands(about, latest) {
  const byName = Object.fromEntries(about.commands.map((command) => [command.name, command]));
  for (const button of $("quick").children) button.onclick = () => attempt(() => send(byName[button.dataset.command]));

  const chooser = $("command-name");
  chooser.append(...about.commands.map(({name, hazardous}) => new Option(name + (hazardous ? "  (asks first)" : ""), name)));
  chooser.onchange = () => {
    const command = byName[chooser.value];
    show("command-meaning", command.meaning.replaceAll("`", ""));
    $("fields").replaceChildren(...command.fields.map((field) => {
      // A new target starts from the present one, so that changing one element does not free the rest.
      const value = String(latest()?.[`target_${field.name}`] ?? field.default ?? "");
      const input = field.choices.length
        ? make("select", {name: field.name}, ...field.choices.map((choice) => new Option(choice)))
        : make("input", {name: field.name, value, inputMode: "decimal", autocomplete: "off"});
      return make("label", {}, field.name, input, make("span", {className: "note"}, field.choices.length ? "" : field.allowed));
    }));
  };
  chooser.onchange();
  $("command").onsubmit = (event) => {
    event.preventDefault();
    const values = Object.fromEntries([...new FormData(event.target)].filter(([, value]) => value.trim()));
    attempt(() => send(byName[chooser.value], values, $("at").value.trim() || null));
  };

  $("choose").onclick = () => $("file").click();
  $("file").onchange = async ({target}) => {
    if (target.files.length) await attempt(() => upload(target.files[0]));
    target.value = "";
  };
  const replanning = "An optimal plan is made from the present state and uploaded. The spacecraft flies on meanwhile.";
  $("replan").onclick = () => attempt(async () => (await confirmed("Re-plan?", replanning)) && post("replan"));
}
