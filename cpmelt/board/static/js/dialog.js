// A form in a dialog. It stays open, with the reasons, if the server refuses it.

import { Refused } from "./api.js";
import { button, fill, h } from "./dom.js";
import { saidList } from "./notices.js";

/**
 * @param {string} title @param {Child} body
 * @param {Record<string, (values: Record<string, string>) => unknown>} actions the first is Enter's
 */
export function openDialog(title, body, actions, { isWide = false, onCancel = () => {} } = {}) {
  const faults = h("div.fault", { role: "alert" });
  const submits = Object.keys(actions).map((label, at) =>
    h("button", { class: at === 0 && "main", value: label }, label),
  );
  const cancel = () => {
    dialog.close();
    onCancel();
  };
  /** @param {SubmitEvent} event */
  const onsubmit = async (event) => {
    event.preventDefault();
    const values = [...new FormData(form)].map(([name, value]) => [name, String(value)]);
    const action = actions[event.submitter?.getAttribute("value") ?? submits[0]?.value ?? ""];
    try {
      await action?.(Object.fromEntries(values));
      dialog.close();
    } catch (error) {
      if (!(error instanceof Refused)) throw error;
      fill(faults, saidList(error.faults));
    }
  };
  const last = h("div.actions", {}, submits, button("Cancel", cancel));
  const form = h("form", { onsubmit }, h("h2", {}, title), h("div.body", {}, body), faults, last);
  const settings = { "aria-label": title, oncancel: onCancel, onclose: () => dialog.remove() };
  const dialog = h(isWide ? "dialog.wide" : "dialog", settings, form);
  document.body.append(dialog);
  dialog.showModal();
  return form;
}

/** @param {string} label @param {Record<string, unknown>} settings */
export function field(label, settings) {
  return h("label.field", {}, label, h("input", { autocomplete: "off", ...settings }));
}

/** @param {Record<string, unknown>} settings @param {[string, string][]} options values and labels */
export function select(settings, options) {
  return h(
    "select",
    settings,
    options.map(([value, label]) => h("option", { value }, label)),
  );
}
