import { spawn } from "node:child_process";
import { EventEmitter, once } from "node:events";
import { onTestFinished } from "vitest";

/** A process that ends with the test that started it. */
export class Child {
  stdout = "";
  stderr = "";
  /** Resolves to the exit code, or null after a signal. */
  readonly ended: Promise<number | null>;
  private readonly process;
  private readonly events = new EventEmitter();
  private over = false;

  constructor(program, args, env = {}) {
    this.process = spawn(program, args, { env: { ...process.env, ...env }, stdio: ["ignore", "pipe", "pipe"] });
    for (const stream of ["stdout", "stderr"]) {
      this.process[stream].setEncoding("utf8").on("data", (text) => {
        this[stream] += text;
        this.events.emit("news");
      });
    }
    this.ended = once(this.process, "close").then(([code]) => {
      this.over = true;
      this.events.emit("news");
      return code;
    });
    onTestFinished(async () => void (await this.kill("SIGKILL")));
  }

  /** Waits until its standard error matches. */
  async says(pattern: RegExp) {
    while (!pattern.test(this.stderr)) {
      if (this.over) throw new Error(`the process ended without saying ${pattern}:\n${this.stderr}`);
      await once(this.events, "news");
    }
    return this.stderr.match(pattern);
  }

  kill(signal) {
    this.process.kill(signal);
    return this.ended;
  }
}
