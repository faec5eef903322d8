import { serveRestarts } from "@tree-admm/cluster/threads";
import { hopPlugin } from "@tree-admm/models/hop";

await serveRestarts((instance) => ({ model: hopPlugin.create(instance, {}), options: {} }));
