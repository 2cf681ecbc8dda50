import { h } from "../core/dom.js";
import { ask, runsTheDesk } from "../core/session.js";
import { moment } from "../core/time.js";
import { words } from "../core/words.js";
import { formButtons } from "../forms/form.js";
import { PAGE_INFO, card, empty, heading, muted, pager, table, tabs, twoLines } from "../ui/parts.js";
import { POINT, keyOf, pointLink, requestLink } from "../ui/records.js";

const QUERY = `query($resolved: Boolean, $after: String) { followUps(filter: { resolved: $resolved }, first: 25, after: $after) {
  ${PAGE_INFO} nodes {
    id kind summary openedAt resolvedAt resolvedBy { name } notes { text writtenAt author { name } }
    request { id process } servicePoint { ${POINT} }
  }
} }`;

function actions(each) {
  if (each.resolvedAt) return twoLines(`Resolved ${moment(each.resolvedAt)}`, each.resolvedBy?.name);
  const retry = () => ({ fixed: { servicePoint: each.servicePoint && keyOf(each.servicePoint) } });
  return h(
    ".actions",
    each.kind === "SET_ASIDE" && formButtons(["retrySetAside"], retry, "small"),
    formButtons(
      ["annotateFollowUp", "resolveFollowUp"],
      () => ({ fixed: { id: each.id }, about: each.summary }),
      "small",
    ),
  );
}

const COLUMNS = {
  "Follow-up": (each) =>
    h(
      "div",
      twoLines(h("strong", words(each.kind)), each.summary),
      each.notes.map((note) => h("p.note", note.text, " ", muted(`${note.author.name}, ${moment(note.writtenAt)}`))),
    ),
  About: (each) =>
    twoLines(each.request && requestLink(each.request), each.servicePoint && pointLink(each.servicePoint)),
  Opened: (each) => moment(each.openedAt),
  Actions: actions,
};

async function list({ query: { show, after } }) {
  const { followUps } = await ask(QUERY, { resolved: show === "resolved", after });
  const none = show
    ? empty("None has been resolved yet")
    : empty("Nothing needs a person", "Missed deadlines and disputed decisions appear here.");
  return [
    heading(
      "Follow-ups",
      "What needs a person's attention",
      tabs("show", [
        ["", "Open"],
        ["resolved", "Resolved"],
      ]),
    ),
    card(null, [table(followUps.nodes, COLUMNS, none), pager(followUps)]),
  ];
}

export const followUps = { title: "Follow-ups", when: runsTheDesk, list };
