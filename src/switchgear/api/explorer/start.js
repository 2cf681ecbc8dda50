// Starts GraphiQL with a tab for each worked example. A key after "#key=" never reaches a server's log.
(async () => {
  const endpoint = location.origin + location.pathname;
  const key = new URLSearchParams(location.hash.slice(1)).get("key");
  history.replaceState(null, "", endpoint);
  const headers = JSON.stringify({ Authorization: `Bearer ${key ?? "PASTE YOUR KEY HERE"}` }, null, 2);

  const examples = await (await fetch("explorer/examples.graphql")).text();
  const defaultTabs = examples.split(/^# ----\n/m).map((query) => ({ query: query.trim() + "\n", headers }));

  // A socket for each subscription, since each tab has a key of its own.
  const fetcher = (operation, options) => {
    const wsClient = graphqlWs.createClient({
      url: endpoint.replace(/^http/, "ws"),
      connectionParams: options?.headers,
    });
    return GraphiQL.createFetcher({ url: endpoint, wsClient, enableIncrementalDelivery: false })(operation, options);
  };

  // A new key starts afresh. Keys are never written to the browser's storage.
  if (key) localStorage.removeItem("graphiql:tabState"), localStorage.removeItem("graphiql:query");

  ReactDOM.createRoot(document.getElementById("explorer")).render(
    React.createElement(GraphiQL, {
      fetcher,
      defaultTabs,
      defaultHeaders: headers,
      defaultEditorToolsVisibility: "headers",
      shouldPersistHeaders: false,
    }),
  );
})();
