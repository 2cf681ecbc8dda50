// Every section of the console, by its address. A page has a `list`, perhaps a `detail`, and may name its `roles`.

import { is } from "../core/session.js";
import { closures } from "./closures.js";
import { files } from "./files.js";
import { keys } from "./keys.js";
import { overview } from "./overview.js";
import { participants } from "./participants.js";
import { points } from "./points.js";
import { requests } from "./requests.js";
import { send } from "./send.js";
import { work } from "./work.js";

const PAGES = { overview, work, send, requests, points, files, participants, closures, keys };

export const myPages = () => Object.entries(PAGES).filter(([, page]) => !page.roles || is(...page.roles));
