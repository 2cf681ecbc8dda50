// PostGraphile in production mode, as one process with as many connections as a gateway, and with no authentication.
import { createServer } from "node:http";
import { postgraphile } from "postgraphile";
import { makePgService } from "postgraphile/adaptors/pg";
import { grafserv } from "postgraphile/grafserv/node";
import { PostGraphileAmberPreset } from "postgraphile/presets/amber";
import { makeV4Preset } from "postgraphile/presets/v4";

const poolConfig = { max: 10, idleTimeoutMillis: 0, options: "-c jit=off -c plan_cache_mode=force_generic_plan" };
const service = postgraphile({
  extends: [PostGraphileAmberPreset, makeV4Preset({ dynamicJson: true, simpleCollections: "both" })],
  pgServices: [makePgService({ connectionString: process.env.DATABASE_URL, poolConfig, pubsub: false })],
});
await service.getSchema();
const server = createServer();
await service.createServ(grafserv).addTo(server);
server.listen(Number(process.env.PORT), "127.0.0.1");
