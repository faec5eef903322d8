import { serveAgents } from "@tree-admm/cluster/threads";
import type { Job } from "../job.js";
import { Registry } from "../plugins/registry.js";
import { openAgentKit } from "./agent-kit.js";

await serveAgents(async (job) => openAgentKit(job, await Registry.load((job as Job).plugins)));
