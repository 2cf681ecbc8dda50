// Signs in, from a link or from what this tab remembers, and starts the console.

import { fill } from "./core/dom.js";
import { loadSchema } from "./core/schema.js";
import { borrowKeys, currentKey, forget, signIn } from "./core/session.js";
import { signInPage } from "./pages/sign-in.js";
import { showPlace, startApp, stopApp } from "./ui/app.js";

const RETRY_MS = 2000;
const root = document.getElementById("app");
let retry;

/** Keys after "#key=" reach no server's log, and are taken out of the address at once. The first is used. */
function keysInLink() {
  const keys = new URLSearchParams(location.hash.slice(1)).getAll("key");
  if (keys.length) history.replaceState(null, "", "#/");
  return keys.reverse();
}

async function start(linked = [], problem = null) {
  clearTimeout(retry);
  stopApp();
  try {
    for (const key of linked) await signIn(key);
    if (!currentKey()) return fill(root, signInPage(problem));
    await Promise.all([signIn(currentKey()), loadSchema()]);
    startApp(root);
  } catch (error) {
    if (error.code === "UNAUTHENTICATED" && !linked.length) {
      forget(currentKey());
      return start([], error.message);
    }
    fill(root, signInPage(error.message));
    if (error.code === "UNAVAILABLE") retry = setTimeout(start, RETRY_MS, linked);
  }
}

addEventListener("restart", () => start());
addEventListener("hashchange", () => {
  const linked = keysInLink();
  return linked.length ? start(linked) : showPlace();
});

const linked = keysInLink();
if (!linked.length && !currentKey()) await borrowKeys();
start(linked);
