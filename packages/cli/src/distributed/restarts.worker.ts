import { serveRestarts } from "@tree-admm/cluster/threads";
import { type Job, openJob } from "../job.js";

await serveRestarts((job) => openJob(job as Job));
