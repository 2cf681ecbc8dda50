import { h } from "../core/dom.js";
import { href } from "../core/router.js";
import { everyField } from "../core/schema.js";
import { ask, is } from "../core/session.js";
import { words } from "../core/words.js";
import { formButtons } from "../forms/form.js";
import { badge, card, heading, mono, table, twoLines } from "../ui/parts.js";

function edit({ duns, name, standing }) {
  const values = { name, ...standing };
  // In a change, null clears a field and leaving it out keeps it.
  const blanks = {
    certifiedWith: null,
    address: null,
    phone: null,
    licenseNumber: null,
    holidays: [],
    workingDays: [],
  };
  // Null would certify it with everyone, so one that is certified with nobody stays so.
  if (standing.certifiedWith?.length === 0) blanks.certifiedWith = [];
  return { fixed: { duns }, values, blanks, title: `Edit ${name}` };
}

async function list() {
  const { participants } = await ask(`{ participants { id duns name role standing { ${everyField("Standing")} } } }`);
  const nameOf = (duns) => participants.find((each) => each.duns === duns)?.name ?? duns;
  const columns = {
    Participant: (each) => twoLines(each.name, mono(each.duns)),
    Role: (each) => twoLines(words(each.role), each.standing.automatic && "The hub answers for it"),
    Standing: ({ standing }) => badge(standing.suspended ? "SUSPENDED" : "ACTIVE"),
    "Certified with": ({ role, standing }) =>
      !["OPERATOR", "DISTRIBUTION_COMPANY"].includes(role) &&
      (standing.certifiedWith ? standing.certifiedWith.map(nameOf).join(", ") || "Nobody" : "All"),
    Actions: (each) =>
      h(
        ".actions",
        h("a.button.small", { href: href("keys", { of: each.duns }) }, "Keys"),
        formButtons(["updateParticipant"], () => edit(each), "small"),
      ),
  };
  return [
    heading(
      "Participants",
      "Who takes part in this market",
      formButtons(["registerParticipant"], undefined, "primary"),
    ),
    card(null, table(participants, columns)),
  ];
}

export const participants = { title: "Participants", when: () => is("OPERATOR"), list };
