import { spawnSync } from "node:child_process";

/**
 * Calls a module's export in a new process, so that it starts cold, has its own peak memory and can be stopped.
 * Returns its answer, or null if it took longer than `seconds`.
 */
export function isolated(module, name, argument, seconds = 600) {
  const script = `
    const { readFileSync } = await import("node:fs");
    const answer = await (await import(${JSON.stringify(String(module))})).${name}(JSON.parse(readFileSync(0, "utf8")));
    console.log(JSON.stringify(answer));`;
  const { error, status, stdout, stderr } = spawnSync(process.execPath, ["--input-type=module", "-e", script], {
    input: JSON.stringify(argument),
    encoding: "utf8",
    timeout: 1e3 * seconds,
    killSignal: "SIGKILL",
  });
  if (error?.code === "ETIMEDOUT") return null;
  if (status !== 0) throw new Error(`${name} ended with ${status}: ${error?.message ?? stderr.slice(-2000)}`);
  return JSON.parse(stdout);
}
