import { h } from "../core/dom.js";
import { download } from "../core/files.js";
import { ask, runsTheDesk, session } from "../core/session.js";
import { moment } from "../core/time.js";
import { addressLine, plural, words } from "../core/words.js";
import { formButtons } from "../forms/form.js";
import { PAGE_INFO, button, card, empty, heading, pager, table, tabs, twoLines } from "../ui/parts.js";
import { deadline, requestLink } from "../ui/records.js";

const QUERY = `query($sent: Boolean, $after: String) {
  letters(filter: { sent: $sent }, first: 25, after: $after) { ${PAGE_INFO} nodes {
    id kind dueAt sentAt addressee mailingAddress { line1 line2 city state zip } company { name } link pdfPath request { id process }
  } }
  letterBatches(first: 10) { nodes { id madeAt madeBy { name } size sentAt path } }
}`;

const LETTERS = {
  Letter: (each) =>
    twoLines(each.request ? requestLink(each.request, words(each.kind)) : words(each.kind), each.company?.name),
  To: (each) => twoLines(each.addressee, addressLine(each.mailingAddress)),
  When: (each) => (each.sentAt ? `Sent ${moment(each.sentAt)}` : deadline(each.dueAt, "Due ")),
  Actions: (each) =>
    h(
      ".actions",
      each.link && h("a.button.small", { href: each.link, target: "_blank", rel: "noreferrer" }, "Customer's page"),
      button("PDF", () => download(each.pdfPath), "small"),
      !each.sentAt && formButtons(["markLettersSent"], () => ({ fixed: { ids: [each.id] } }), "small"),
    ),
};

const BATCHES = {
  Batch: (each) => twoLines(plural(each.size, "letter"), each.madeBy.name),
  Made: (each) => moment(each.madeAt),
  Sent: (each) => (each.sentAt ? moment(each.sentAt) : "Not yet"),
  Actions: (each) =>
    h(
      ".actions",
      button("Download", () => download(each.path), "small"),
      !each.sentAt && formButtons(["markLetterBatchSent"], () => ({ fixed: { id: each.id } }), "small"),
    ),
};

async function list({ query: { show, after } }) {
  const { letters, letterBatches } = await ask(QUERY, { sent: show === "sent", after });
  const none = empty(
    show ? "None has been sent yet" : "No letter waits to be sent",
    `The ${session.market.profile} rules say which events make one.`,
  );
  return [
    heading(
      "Letters",
      "What customers are owed in writing, soonest due first",
      tabs("show", [
        ["", "To send"],
        ["sent", "Sent"],
      ]),
      formButtons(["createLetterBatch"], undefined, "primary"),
    ),
    card(null, [table(letters.nodes, LETTERS, none), pager(letters)]),
    letterBatches.nodes.length > 0 && card("Latest batches", table(letterBatches.nodes, BATCHES)),
  ];
}

export const letters = { title: "Letters", when: runsTheDesk, list };
