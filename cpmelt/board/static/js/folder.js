// Keeping the page in step with the folder: our own changes, and those made elsewhere.

import { get, post, Refused } from "./api.js";
import { complain, dismiss, tell } from "./notices.js";
import { change, page } from "./store.js";

const WATCH_MS = 1500;
/** @type {Promise<unknown>} */
let queue = Promise.resolve();
let changes = 0;
let waiting = 0;
let wasGone = false;

/**
 * Changes go one after another, each for the folder that the last has left, unless it has a `state`.
 * @param {string} path @param {object} body
 */
export function send(path, body = {}) {
  document.body.classList.toggle("busy", ++waiting > 0);
  const sent = queue
    .then(async () => change({ board: await post(path, { state: page.board.state, ...body }) }))
    .finally(() => {
      changes++;
      document.body.classList.toggle("busy", --waiting > 0);
    });
  queue = sent.catch(async (error) => {
    if (error instanceof Refused && error.isOutdated) await refresh(false).catch(complain);
  });
  return sent;
}

/** As `send`, but it says how it went. @param {string} path @param {object} body */
export function act(path, body = {}, done = "") {
  return send(path, body).then(() => tell(done), complain);
}

export async function refresh(isNews = true) {
  const [before, known] = [changes, page.board];
  /** @type {Board | null} */
  const board = await get(`board?has=${encodeURIComponent(known?.version ?? "")}`);
  if (!board || before !== changes || (isNews && waiting)) return;
  change({ board });
  if (isNews && known && known.state !== board.state)
    tell("The folder was changed elsewhere. This is how it stands now.");
}

export async function watch() {
  try {
    if (!page.board || (!document.hidden && !waiting)) await refresh();
    if (wasGone) dismiss();
    wasGone = false;
  } catch (error) {
    if (!wasGone) complain(error);
    wasGone = true;
  } finally {
    setTimeout(watch, WATCH_MS);
  }
}
