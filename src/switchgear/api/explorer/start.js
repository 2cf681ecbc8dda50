// Starts GraphiQL with a tab for each worked example. A key after "#key=" never reaches a server's log.
(async () => {
  const endpoint = location.origin + location.pathname;
  const key = new URLSearchParams(location.hash.slice(1)).get("key");
  history.replaceState(null, "", endpoint);
  const headers = JSON.stringify({ Authorization: `Bearer ${key ?? "PASTE YOUR KEY HERE"}` }, null, 2);

  const examples = await (await fetch("explorer/examples.graphql")).text();
  const defaultTabs = examples.split(/^# ----\n/m).map((query) => ({ query: query.trim() + "\n", headers }));

  // Just after a change of tab, GraphiQL still holds the last tab's document and operation name.
  const refreshed = (operation, options) => {
    try {
      const documentAST = GraphiQL.GraphQL.parse(operation.query);
      const names = documentAST.definitions.filter((each) => each.operation).map((each) => each.name?.value);
      const operationName = names.includes(operation.operationName) ? operation.operationName : names[0];
      return [{ ...operation, operationName }, { ...options, documentAST }];
    } catch {
      return [operation, options]; // The gateway explains a syntax error.
    }
  };

  // A socket for each subscription, since each tab has a key of its own.
  const fetcher = (operation, options) => {
    [operation, options] = refreshed(operation, options);
    const wsClient = graphqlWs.createClient({
      url: endpoint.replace(/^http/, "ws"),
      connectionParams: options?.headers,
    });
    return GraphiQL.createFetcher({ url: endpoint, wsClient, enableIncrementalDelivery: false })(operation, options);
  };

  // A new key starts afresh. Keys are never written to the browser's storage.
  if (key) ["graphiql:tabState", "graphiql:query"].forEach((name) => localStorage.removeItem(name));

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
