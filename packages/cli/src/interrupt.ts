import { ExitCode } from "./exit.js";

/** A launcher such as npx passes on the signal that the terminal also sends, so one Ctrl-C can arrive twice. */
const ECHO_MILLISECONDS = 500;

/** Aborts on Ctrl-C or SIGTERM, so that the caller can print what it has. A second one ends the process. */
export function interruptSignal(): AbortSignal {
  const controller = new AbortController();
  let first: number | undefined;
  const interrupt = (): void => {
    first ??= performance.now();
    if (performance.now() - first > ECHO_MILLISECONDS) process.exit(ExitCode.interrupted);
    controller.abort();
  };
  process.on("SIGINT", interrupt).on("SIGTERM", interrupt);
  return controller.signal;
}
