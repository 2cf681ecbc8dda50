// Pages live in the address's fragment: #/requests/req_1?status=PENDING.

export function place() {
  const [path, query] = location.hash.replace(/^#\/?/, "").split("?");
  const [section, id] = path.split("/");
  return { section: section || "overview", id, query: Object.fromEntries(new URLSearchParams(query)) };
}

export function href(path, query = {}) {
  const given = new URLSearchParams(Object.entries(query).filter(([, value]) => value));
  return `#/${path}${given.size ? `?${given}` : ""}`;
}

/** This page with some of its options changed. It starts again from the first page of its list. */
export function hrefWith(changes) {
  const { section, id, query } = place();
  return href(id ? `${section}/${id}` : section, { ...query, after: null, ...changes });
}

export const go = (address) => (location.hash = address);

/** Asks for the page to be read again now. */
export const refresh = () => dispatchEvent(new Event("refresh"));

/** Says that another participant, or nobody, is signed in. */
export const restart = () => dispatchEvent(new Event("restart"));
