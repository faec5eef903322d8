import { execFileSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, it } from "vitest";
import { describeWithNats, scratchFolder, startNats } from "../../../cluster/test/support/nats-server.js";
import { finish, hopFile, lockstep, resultOf, run, start, startSolve } from "./support.js";

const PASSWORD = "open-sesame";
const LOGIN = `authorization { user: ann, password: "${PASSWORD}" }`;

/** One self-signed certificate serves as the authority, the server's and the client's. */
function certificate() {
  const [cert, key] = ["cert.pem", "key.pem"].map((name) => join(scratchFolder(), name));
  const request = "req -x509 -nodes -days 2 -newkey ec -pkeyopt ec_paramgen_curve:prime256v1 -subj /CN=localhost";
  const names = ["-addext", "subjectAltName=DNS:localhost,IP:127.0.0.1"];
  execFileSync("openssl", [...request.split(" "), ...names, "-keyout", key, "-out", cert], { stdio: "ignore" });
  return { cert, key };
}

describeWithNats("access to NATS", () => {
  it("goes through TLS and a login, which reach no log, result or report", async () => {
    const { cert, key } = certificate();
    const tls = `tls { cert_file: "${cert}", key_file: "${key}", ca_file: "${cert}", verify: true }`;
    const { address } = await startNats({ config: `${LOGIN}\n${tls}` });
    const files = ["--nats-ca", cert, "--nats-cert", cert, "--nats-key", key];
    const login = { NATS_USER: "ann", NATS_PASSWORD: PASSWORD };
    const agent = start(["agent", "--nats", `tls://${address}`, ...files, "--once"], login);
    const report = join(scratchFolder(), "report.html");
    const nats = ["--nats", `tls://ann:${PASSWORD}@${address}`, ...files, "--hosts", 1];
    const coordinator = startSolve(hopFile(), ...lockstep(50), ...nats, "--verbose", "--report", report);
    expect(await resultOf(coordinator)).toMatchObject({ status: "feasible" });
    const written = JSON.stringify([await finish(agent), await finish(coordinator), readFileSync(report, "utf8")]);
    expect(written).not.toContain(PASSWORD);
    expect(written).not.toContain(readFileSync(key, "utf8").split("\n")[1]);
    const untrusting = await run("agent", "--nats", `tls://${address}`);
    expect(untrusting).toMatchObject({ code: 2, stderr: expect.stringMatching(/self.signed certificate/) });
  });

  it("says what is wrong with a login or a server", async () => {
    const server = await startNats({ config: LOGIN, jetstream: false });
    const complaint = async (password, ...command) => {
      const { code, stderr } = await run(...command, "--nats", `nats://ann:${password}@${server.address}`);
      expect(code).toBe(2);
      expect(stderr).not.toContain(password);
      return stderr;
    };
    expect(await complaint("open-barley", "agent")).toMatch(/--nats: cannot connect to .*Authorization/);
    expect(await complaint(PASSWORD, "solve", hopFile())).toContain("start the server with -js");
    await server.stop();
    expect(await complaint(PASSWORD, "solve", hopFile())).toMatch(/--nats: cannot connect to .*refused/);
  });
});
