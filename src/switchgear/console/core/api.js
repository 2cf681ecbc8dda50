// The public API over HTTP. Addresses are relative, so the console also works under a proxy's prefix.

export class ApiError extends Error {
  constructor({ message, extensions = {} }) {
    super(message);
    this.code = extensions.code;
    this.field = extensions.field;
  }
}

export const unreachable = () =>
  new ApiError({ message: "The hub cannot be reached. It is safe to try again.", extensions: { code: "UNAVAILABLE" } });

export const bearer = (key) => ({ Authorization: `Bearer ${key}` });

/** Throws the API's own error for any reply but a success. */
export async function send(key, path, options = {}) {
  let response;
  try {
    response = await fetch(path, { ...options, headers: { ...bearer(key), ...options.headers } });
  } catch {
    throw unreachable();
  }
  if (response.ok) return response;
  const { errors } = await response.json().catch(() => ({}));
  throw errors ? new ApiError(errors[0]) : unreachable();
}

export async function graphql(key, query, variables = {}) {
  const response = await send(key, "graphql", {
    method: "POST",
    headers: { "Content-Type": "application/json" },
    body: JSON.stringify({ query, variables }),
    signal: AbortSignal.timeout(150_000),
  });
  const { data, errors } = await response.json().catch(() => Promise.reject(unreachable()));
  if (errors) throw new ApiError(errors[0]);
  return data;
}
