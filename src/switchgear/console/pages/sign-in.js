import { fill, h } from "../core/dom.js";
import { restart } from "../core/router.js";
import { signIn } from "../core/session.js";
import { notice } from "../ui/parts.js";
import { brand } from "../ui/shell.js";

export function signInPage(problem) {
  document.title = "Sign in · Switchgear";
  const feedback = h("div", problem && notice("bad", problem));
  const input = h("input", {
    id: "key",
    type: "password",
    required: true,
    autofocus: true,
    autocomplete: "current-password",
    placeholder: "sg_…",
  });
  const onsubmit = async (event) => {
    event.preventDefault();
    // People paste a key with its quotes, or with the word before it in a header.
    const key = input.value.match(/sg_[\w-]+/)?.[0];
    if (!key) return fill(feedback, notice("bad", "That is not a key. A key starts with sg_."));
    await signIn(key).then(restart, (error) => fill(feedback, notice("bad", error.message)));
  };
  return h(
    "main.sign-in",
    h(
      "form.card",
      { onsubmit },
      brand(),
      h("h1", "Sign in"),
      h("p.muted", "Your key says who you are, and in which market. The market's operator issues it."),
      h(".field", h("label", { for: "key" }, "Key"), input),
      feedback,
      h("button.button.primary", "Sign in"),
      h(
        "p.muted.fine",
        "Running the demo? Open the Console link that it printed. Developers: the API is at ",
        h("a", { href: "graphql" }, "/graphql"),
        ".",
      ),
    ),
  );
}
