// Serves oidc-provider on loopback, set up by the JSON in its argument, and prints its issuer.
// Its own development pages log anybody in, under the name that they give.
import { generateKeyPairSync } from "node:crypto";
import { once } from "node:events";
import { readFileSync } from "node:fs";
import http from "node:http";
import https from "node:https";
import Provider from "oidc-provider";

const { client, people, tls, configuration } = JSON.parse(process.argv[2]);
const server = tls
  ? https.createServer({ cert: readFileSync(tls), key: readFileSync(tls) })
  : http.createServer();
await once(server.listen(0, "127.0.0.1"), "listening");

const issuer = `${tls ? "https" : "http"}://127.0.0.1:${server.address().port}`;
const keys = [
  generateKeyPairSync("rsa", { modulusLength: 2048 }),
  generateKeyPairSync("ec", { namedCurve: "P-256" }),
].map(({ privateKey }) => privateKey.export({ format: "jwk" }));
const provider = new Provider(issuer, {
  clients: [client],
  jwks: { keys },
  claims: { openid: ["sub"], profile: ["preferred_username", "groups"] },
  findAccount: (_, sub) => ({ accountId: sub, claims: () => ({ sub, ...people[sub] }) }),
  ...configuration,
});
server.on("request", provider.callback());
console.log(issuer);
