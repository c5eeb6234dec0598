// Talking to the server. Addresses are relative, so each carries the page's token.

export class Refused extends Error {
  /** @param {Said[]} faults */
  constructor(faults, status = 0) {
    super(faults.map((fault) => fault.text).join("\n"));
    this.faults = faults;
    this.isOutdated = status === 409;
    this.isGone = status === 0 || status === 403;
  }

  /** @param {string} text */
  static saying(text, status = 422) {
    return new Refused([{ text, answers: [] }], status);
  }
}

const GONE = "The board has been closed. Start cpmelt board again; all that you took is saved.";
const FAILED = "That failed, and nothing has been changed. The window of cpmelt says why.";

/** @param {string} path @param {RequestInit} [settings] */
async function ask(path, settings) {
  const response = await fetch(`api/${path}`, settings).catch(() => null);
  if (!response || response.status === 403) throw Refused.saying(GONE, 0);
  if (response.ok) return response;
  const body = await response.json().catch(() => null);
  throw body ? new Refused(body.faults, response.status) : Refused.saying(FAILED);
}

/** @param {string} path */
export async function get(path) {
  return (await ask(path)).json();
}

/** @param {string} path @param {object} body */
export async function post(path, body) {
  const headers = { "Content-Type": "application/json" };
  return (await ask(path, { method: "POST", headers, body: JSON.stringify(body) })).json();
}

/** @param {string} path */
export async function download(path) {
  return (await ask(path)).blob();
}

/**
 * A browser loses the answer to an upload that is cut off, so the size is judged here too.
 * @param {File} file @param {number} mostBytes @returns {Promise<Upload>}
 */
export async function upload(file, mostBytes) {
  if (file.size > mostBytes)
    throw Refused.saying(`${file.name} is over the limit of ${mostBytes / 1e6} MB.`);
  const body = await file.arrayBuffer().catch(() => {
    throw Refused.saying(`${file.name} cannot be read. Is it a folder, or still being saved?`);
  });
  const path = `uploads?name=${encodeURIComponent(file.name.toWellFormed())}`;
  return (await ask(path, { method: "POST", body })).json();
}
