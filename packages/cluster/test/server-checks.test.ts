import { execFileSync } from "node:child_process";
import { once } from "node:events";
import { readFileSync } from "node:fs";
import { createServer } from "node:net";
import { join } from "node:path";
import { connectionOptions } from "@tree-admm/cluster/nats";
import { expect, it, onTestFinished } from "vitest";
import { Connection } from "../src/nats/connection.js";
import { describeWithNats, scratchFolder, startNats } from "./support/nats-server.js";

const outcome = (connection) =>
  Connection.open({ connection }).then(
    (open) => open.close().then(() => "accepted"),
    (error) => error.message,
  );

describeWithNats("a server's certificate", () => {
  it.each([
    ["IP:127.0.0.1", "127.0.0.1", "localhost"],
    ["DNS:localhost", "localhost", "127.0.0.1"],
  ])("for %s is accepted from %s, and not from %s", async (name, right, wrong) => {
    const [cert, key] = ["cert.pem", "key.pem"].map((file) => join(scratchFolder(), file));
    const request = "req -x509 -nodes -days 2 -newkey ec -pkeyopt ec_paramgen_curve:prime256v1 -subj /CN=test";
    const rest = ["-addext", `subjectAltName=${name}`, "-keyout", key, "-out", cert];
    execFileSync("openssl", [...request.split(" "), ...rest], { stdio: "ignore" });
    const { address } = await startNats({ config: `tls { cert_file: "${cert}", key_file: "${key}" }` });
    const ca = readFileSync(cert, "utf8");
    const dial = (host) => outcome(connectionOptions({ url: `tls://${address.replace("127.0.0.1", host)}`, ca }));
    expect(await dial(right)).toBe("accepted");
    expect(await dial(wrong)).toMatch(new RegExp(`does not match certificate's altnames.*${wrong}`));
  });
});

it.each([
  ["2.9.3", /is version 2.9.3; it must be 2.9.4 or later/],
  ["2.9.4", /start the server with -js/],
  ["2.10.0", /start the server with -js/],
])("takes a server of version %s only if it is recent enough", async (version, complaint) => {
  const server = createServer((socket) => {
    socket.on("error", () => {});
    socket.write(`INFO ${JSON.stringify({ version, headers: true, max_payload: 4096 })}\r\n`);
    socket.on("data", (data) => {
      if (data.includes("PING")) socket.write("PONG\r\n");
      const [, inbox] = /PUB \$JS\.API\.INFO (\S+)/.exec(data) ?? [];
      if (inbox) socket.write(`HMSG ${inbox} 1 16 16\r\nNATS/1.0 503\r\n\r\n\r\n`);
    });
  }).listen(0, "127.0.0.1");
  onTestFinished(() => server.close());
  await once(server, "listening");
  expect(await outcome({ servers: `127.0.0.1:${server.address().port}` })).toMatch(complaint);
});
