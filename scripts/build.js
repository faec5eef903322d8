// Builds every package that has changed. A script of its own, so that the setting below holds in any shell.
import { spawnSync } from "node:child_process";

const env = { ...process.env, TURBO_TELEMETRY_DISABLED: "1" };
const command = "turbo run build --output-logs=errors-only --no-update-notifier";
process.exitCode = spawnSync(command, { shell: true, stdio: "inherit", env }).status ?? 1;
