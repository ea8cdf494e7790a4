// Calls the API with the page's login. A refusal is thrown, with a message fit to show.

import { csrfHeader } from "../csrf.js";
import { released } from "../press.js";

export class Refusal extends Error {
  constructor(message, status = 0) {
    super(message);
    this.status = status;
  }
}

function wording(answer) {
  if (typeof answer === "string") return answer;
  const general = (name) => Array.isArray(answer) || ["detail", "non_field_errors"].includes(name);
  const title = (name) => name[0].toUpperCase() + name.slice(1).replaceAll("_", " ");
  return Object.entries(answer)
    .map(([name, value]) => (general(name) ? "" : `${title(name)}: `) + wording(value))
    .join(" ");
}

export async function api(path, method = "GET", body = undefined) {
  const headers = { ...csrfHeader(), "Content-Type": "application/json" };
  const response = await fetch(`/api/v1/${path}`, { method, headers, body: JSON.stringify(body) }).catch(() => {
    throw new Refusal("The centre does not answer. Try again.");
  });
  if (response.status === 204) return null;
  if (response.status === 401) throw new Refusal("Your session has ended. Log in again to go on.", 401);
  const answer = await response.json().catch(() => null);
  await released(); // the caller is about to show it
  if (response.ok && answer) return answer;
  const fallback = `The centre could not do that (HTTP ${response.status}). Try again.`;
  throw new Refusal(answer ? wording(answer) : fallback, response.status);
}
