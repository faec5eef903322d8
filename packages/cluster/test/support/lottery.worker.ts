import { serveRestarts } from "@tree-admm/cluster/threads";
import { openLottery } from "./lottery.js";

await serveRestarts(openLottery);
