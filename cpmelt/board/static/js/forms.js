// Asking what if: an outage, other prices, or one more order.

import { field, openDialog, select } from "./dialog.js";
import { h } from "./dom.js";
import { send } from "./folder.js";

const UNSAVED = "You see the new plan first. The shop file changes only if you take it.";
/** @type {Record<string, string>} */
let lastOrder = {};

/** @param {Plan} plan @param {Forms} forms */
export function tryOutage({ furnaces, words }, { firstDay }) {
  /** @type {[string, string][]} */
  const named = furnaces.length > 1 ? furnaces.map(({ name }) => [name, name]) : [];
  const which = select({ name: "furnace" }, [...named, ["", "The whole shop"]]);
  const body = [
    h("p.hint", {}, UNSAVED),
    h(
      "div.fields",
      {},
      field("From", { name: "first", type: "date", value: firstDay, required: true }),
      field("Until, if longer", { name: "last", type: "date" }),
      named.length > 0 && h("label.field", {}, "Furnace", which),
      field(`Heats left in a ${words.period}`, {
        name: "heats",
        type: "number",
        min: 0,
        value: "0",
        required: true,
      }),
    ),
  ];
  openDialog("Try an outage", body, {
    "Try it": ({ first, last, furnace = "", heats }) =>
      send("try", { outage: { first, last: last || first, furnace, heats: Number(heats) } }),
  });
}

/** @param {Plan} _ @param {Forms} forms */
export function tryPrices(_, { choices }) {
  const fields = choices.map(({ name, label, value }) =>
    field(label, { name, value, type: "number", min: 0, step: "any", placeholder: "None" }),
  );
  openDialog("Try other prices", [h("p.hint", {}, UNSAVED), h("div.fields", {}, fields)], {
    "Try it": (values) => {
      const changed = choices.filter(({ name, value }) => values[name] !== value);
      const chosen = Object.fromEntries(changed.map(({ name }) => [name, values[name]]));
      return send("try", { choices: chosen });
    },
  });
}

/** @param {Plan} _ @param {Forms} forms */
export function quote(_, { order }) {
  const fields = order.map(({ name, label, suggestions, isNeeded }, at) => {
    const list = `known-${at}`;
    const known = suggestions.map(([value]) => h("option", { value }));
    const value = name === "id" ? "" : lastOrder[name];
    const settings = {
      name: `field-${at}`,
      value,
      required: isNeeded,
      list: known.length > 0 && list,
    };
    /** @param {{target: HTMLInputElement}} event */
    const oninput = ({ target }) => {
      const like = new Map(suggestions).get(target.value) ?? {};
      order.forEach((other, position) => {
        const input = target.form?.elements.namedItem(`field-${position}`);
        if (input instanceof HTMLInputElement) input.value = like[other.name] ?? input.value;
      });
    };
    return [field(label, { ...settings, oninput }), h("datalist", { id: list }, known)];
  });
  const wanted = field("Wanted by, if known", { name: "due", type: "date" });
  openDialog("Quote a date", h("div.fields", {}, fields, wanted), {
    "Find dates": (values) => {
      lastOrder = Object.fromEntries(
        order.map(({ name }, at) => [name, values[`field-${at}`] ?? ""]),
      );
      return send("quote", { order: lastOrder, due: values.due });
    },
  });
}
