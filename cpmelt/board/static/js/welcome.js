// The page of a folder that has no plan to show.

import { get, post } from "./api.js";
import { button, byId, fill, h } from "./dom.js";
import { chooseExport, planAtOnce } from "./intake.js";
import { complain, saidList } from "./notices.js";
import { editShop, shopEditor } from "./shop_editor.js";
import { change, page, shownPlan } from "./store.js";

/** @type {Record<string, [string, string]>} */
const SHOPS = {
  own: ["This folder's shop", "The shop file that is already there"],
  forge: ["Forge", "By the week: one furnace, and ingots on plates"],
  foundry: ["Foundry", "By the day: several furnaces, patterns and stock"],
  jobbing: ["Jobbing foundry", "By the day: a parts list, boxes of castings and ship dates"],
  "ingot-shop": ["Ingot shop", "By the day: moulds and pits that stay taken"],
};
let drawn = "";

export function drawWelcome() {
  const [welcome, { stage, faults, job }] = [byId("welcome"), page.board];
  const subject = JSON.stringify([stage, faults, Boolean(job)]);
  welcome.hidden = Boolean(shownPlan());
  if (subject === drawn) return;
  drawn = subject;
  const mend = button("Edit the shop", () => editShop().catch(complain));
  if (job || stage === "plan") fill(welcome);
  else if (stage === "new") get("shops").then((shops) => fill(welcome, start(shops)), complain);
  else if (stage === "no plan") fill(welcome, firstExport(mend));
  else {
    const heading = h("h2", {}, "The folder cannot be read");
    const advice = h("p", {}, "Mend the file that is named, or undo the last change.");
    fill(welcome, h("div.card", {}, heading, h("div.fault", {}, saidList(faults)), advice, mend));
  }
}

/** @param {Node} mend */
function firstExport(mend) {
  return h(
    "div.card.drop",
    {},
    h("h2", {}, "Drop your export of open orders here"),
    h("p.hint", {}, "CSV or a workbook, with a row for each order line."),
    h("div.actions", {}, button("Choose a file", chooseExport, { class: "main" }), mend),
  );
}

/** @param {Shops} shops */
function start(shops) {
  const texts = Object.entries({ ...(shops.own ? { own: shops.own } : {}), ...shops.examples });
  const firstDay = h("input", { type: "date", value: shops.start, required: true });
  const editor = shopEditor(() => firstDay.value);
  const tryOut = h("button", { value: "example" }, "Try it with invented orders");
  let chosen = "";
  const radios = texts.map(([name, text], at) => {
    const choose = () => {
      [chosen, tryOut.hidden] = [name, name === "own"];
      editor.show(text);
    };
    if (at === 0) choose();
    const [title, about] = SHOPS[name] ?? [name, ""];
    const radio = h("input", { type: "radio", name: "shop", checked: at === 0, onchange: choose });
    return h("label", {}, radio, h("span", {}, h("strong", {}, title), h("small", {}, about)));
  });
  /** @param {SubmitEvent} event */
  const onsubmit = (event) => {
    event.preventDefault();
    const example = event.submitter === tryOut ? chosen : null;
    make(firstDay.value, editor.text(), example).catch(complain);
  };
  return h(
    "form.card.start",
    { onsubmit },
    h("h2", {}, "Describe your shop"),
    h("fieldset.shops", {}, h("legend", {}, "Start from the one that is most like yours"), radios),
    editor.element,
    h(
      "div.actions",
      {},
      h("label.field", {}, "First day to plan", firstDay),
      h("button.main", {}, "Start"),
      tryOut,
    ),
  );
}

/** @param {string} start @param {string} shop @param {string | null} example */
async function make(start, shop, example) {
  /** @type {{board: Board, book: Upload | null}} */
  const { board, book } = await post("folder", { start, shop, example });
  change({ board });
  if (book) await planAtOnce(book, board.today.localeCompare(start) < 0 ? board.today : start);
}
