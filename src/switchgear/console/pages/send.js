// Every form that starts something, for my role in this market.

import { h } from "../core/dom.js";
import { is } from "../core/session.js";
import { STARTING_FORMS, describe, isOffered, titleOf } from "../forms/catalog.js";
import { openForm } from "../forms/form.js";
import { heading } from "../ui/parts.js";

function list() {
  const choice = (name) =>
    h(
      "button.choice",
      { type: "button", onclick: () => openForm(name) },
      h("strong", titleOf(name)),
      h("span.muted", describe(name)),
    );
  return [
    heading("New request", "Or start from a service point's page, and the form is filled in for you."),
    h(".choices", STARTING_FORMS.filter(isOffered).map(choice)),
  ];
}

export const send = { title: "New request", when: () => is("DISTRIBUTION_COMPANY", "SUPPLIER", "DR_PROVIDER"), list };
