import { h } from "../core/dom.js";
import { go, href, hrefWith } from "../core/router.js";
import { valuesOf } from "../core/schema.js";
import { ask } from "../core/session.js";
import { day } from "../core/time.js";
import { words } from "../core/words.js";
import { PAGE_INFO, card, empty, heading, pager, tabs } from "../ui/parts.js";
import { POINT, REQUEST, requestTable } from "../ui/records.js";
import { detail } from "./request.js";

const QUERY = `query($filter: RequestFilter, $after: String) {
  requests(filter: $filter, first: 25, after: $after) { nodes { ${REQUEST} servicePoint { ${POINT} } } ${PAGE_INFO} }
}`;

function processChoice(chosen) {
  const option = (value) => h("option", { value, selected: value === chosen }, words(value));
  const onchange = ({ target }) => go(hrefWith({ process: target.value }));
  return h(
    "select",
    { "aria-label": "Kind of request", onchange },
    h("option", { value: "" }, "Every kind"),
    valuesOf("Process").map(option),
  );
}

async function list({ query: { status, process, since, after } }) {
  const { requests } = await ask(QUERY, { filter: { status, process, receivedFrom: since }, after });
  const none =
    status || process || since
      ? empty("No request fits", null, h("a.button", { href: href("requests") }, "Show all"))
      : empty("No requests yet", "Those that you send, or that concern you, appear here.");
  return [
    heading(
      "Requests",
      since
        ? [`Received since ${day(since)}. `, h("a", { href: hrefWith({ since: null }) }, "Show older ones too")]
        : "Newest first",
    ),
    h(
      ".filters",
      tabs("status", [["", "All"], ...valuesOf("RequestStatus").map((each) => [each, words(each)])]),
      processChoice(process),
    ),
    card(null, [requestTable(requests.nodes, none), pager(requests)]),
  ];
}

export const requests = { title: "Requests", list, detail };
