import { parentPort, workerData } from "node:worker_threads";
import { solveCases } from "./contingencies.js";
import { openJob } from "./job.js";

await solveCases(await openJob(workerData.job), workerData.pass, (answer) => parentPort?.postMessage(answer));
