// Taking in an export: one dropped file, and any questions about it, beside its first rows.

import { post, upload } from "./api.js";
import { field, openDialog, select } from "./dialog.js";
import { button, fill, h } from "./dom.js";
import { act, send } from "./folder.js";
import { complain, sentence, tell } from "./notices.js";
import { page } from "./store.js";
import { table } from "./tables.js";

/** @type {{file: Upload, on: string, past?: Upload, given: Answer[]} | null} */
let intake = null;

export function isAtHand() {
  return intake !== null;
}

/** @param {(file: Upload) => unknown} then */
function chooseFile(then) {
  const input = h("input", { type: "file" });
  input.addEventListener("change", () => load(input.files?.[0], then));
  input.click();
}

/** @param {File | undefined} file @param {(file: Upload) => unknown} then */
function load(file, then) {
  if (file) upload(file, page.board.mostBytes).then(then).catch(complain);
}

export function chooseExport() {
  chooseFile(takeIn);
}

/** @param {"stock" | "parts"} name */
export function chooseList(name) {
  const done = `The ${name} list is saved. The next plan takes it up.`;
  chooseFile((file) => act(name, { upload: file.id }, done));
}

/** The first export is shown before it is planned. @param {Upload} file */
function takeIn(file) {
  intake = { file, on: page.board.today, given: [] };
  return page.board.plan ? plan() : askAbout([]);
}

/** @param {Upload} file @param {string} on */
export function planAtOnce(file, on) {
  intake = { file, on, given: [] };
  return plan();
}

function plan() {
  if (!intake) return undefined;
  const { file, on, past, given } = intake;
  return send("export", { upload: file.id, on, past: past?.id, answers: asOptions(given) });
}

/** A later answer replaces an earlier one to the same question. @param {Answer[]} given */
function asOptions(given) {
  /** @param {Answer} answer */
  const option = ({ name, kind, value }) => {
    const own = given.filter((each) => each.name === name);
    if (kind === "pairs") return Object.fromEntries(own.map((each) => [each.key, each.value]));
    return kind === "repeated" ? own.map((each) => each.value) : value;
  };
  return Object.fromEntries(given.map((answer) => [answer.name, option(answer)]));
}

/** @param {Said[]} faults */
export async function askAbout(faults) {
  const own = intake;
  if (!own) return;
  /** @type {Glimpse} */
  const glimpse = await post("uploads/rows", { upload: own.file.id, answers: asOptions(own.given) })
    // A file that has no rows to show still has its faults.
    .catch(() => ({ header: [], rows: [], sheets: [] }));
  /** @param {Answer} answer */
  const give = (answer) => {
    own.given.push(answer);
    form.requestSubmit();
  };
  const questions = faults.map(({ text, answers }) => {
    const controls = answers.map((answer) => control(answer, glimpse, give));
    return h("li", {}, h("p", {}, sentence(text)), h("div.actions", {}, controls));
  });
  const past = h("span", {}, own.past?.name);
  const choosePast = () =>
    chooseFile((file) => {
      own.past = file;
      fill(past, file.name);
    });
  const body = [
    questions.length > 0 && h("ul.questions", {}, questions),
    answered(own.given),
    table(firstRows(glimpse)),
    h(
      "div.fields",
      {},
      field("Day of the export", { name: "on", type: "date", value: own.on, required: true }),
      h(
        "p.field",
        {},
        button("Add a parts list, if any", () => chooseList("parts")),
      ),
      !page.board.plan && h("p.field", {}, button("Add past orders, if any", choosePast), past),
    ),
  ];
  /** @param {Record<string, string>} values */
  const go = ({ on = own.on }) => {
    own.on = on;
    return plan();
  };
  const job = page.board.job?.choices.length === 0 && page.board.job;
  const onCancel = () => void (job && act("job/leave", { job: job.id }));
  const form = openDialog(own.file.name, body, { Plan: go }, { isWide: true, onCancel });
}

/** @param {Glimpse} glimpse @returns {Table | null} */
function firstRows({ header, rows }) {
  const view = { title: "Its first rows", header: ["Row", ...header], numbers: [true] };
  return rows.length > 0 ? { ...view, rows: rows.map((row) => row.map(String)) } : null;
}

/** Each can be taken back. @param {Answer[]} given */
function answered(given) {
  const buttons = given.map((answer) => {
    const element = button(`Take back: ${answer.label}`, () => {
      given.splice(given.indexOf(answer), 1);
      element.remove();
    });
    element.className = "quiet";
    return element;
  });
  return h("div.actions", {}, buttons);
}

/** @param {Answer} answer @param {Glimpse} glimpse @param {(answer: Answer) => void} give */
function control(answer, { header, sheets }, give) {
  if (answer.value !== null) return button(answer.label, () => give(answer));
  /** @type {Record<string, string[]>} */
  const known = { columns: header, sheet: sheets };
  const among = (known[answer.name] ?? []).map((x) => /** @type {[string, string]} */ ([x, x]));
  const input = among.length > 0 ? select({}, [["", "Choose…"], ...among]) : h("input");
  const use = () =>
    input.value &&
    give({ ...answer, value: input.value, label: `${answer.label}: ${input.value}` });
  return [h("label.field", {}, answer.label, input), button("Use", use)];
}

export function listenToDrops() {
  const isFile = (/** @type {DragEvent} */ event) => event.dataTransfer?.types.includes("Files");
  addEventListener("dragover", (event) => {
    if (!isFile(event)) return;
    event.preventDefault();
    document.body.classList.add("dropping");
  });
  addEventListener("dragleave", () => document.body.classList.remove("dropping"));
  addEventListener("drop", (event) => {
    if (!isFile(event)) return;
    event.preventDefault();
    document.body.classList.remove("dropping");
    const files = event.dataTransfer?.files;
    if (page.board.stage === "new") tell("First choose the shop, and press Start.");
    else if (page.board.job || document.querySelector("dialog[open]"))
      tell("First finish what is open.");
    else if (files?.length !== 1) tell("Drop one file: the export of all open orders.");
    else load(files[0], takeIn);
  });
}
