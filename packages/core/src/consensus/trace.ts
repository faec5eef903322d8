import type { Model } from "../contracts/model.js";
import { EdgeList } from "../graph/edge-list.js";
import type { IterateRecord } from "../options/options.js";
import { normOf } from "../search/trace.js";
import type { Agent } from "./agent.js";

/** Records the iterates of one host's agents: the first one's tree, the means of their residuals, and each one's norm. */
export class AgentTrace {
  private readonly agents: readonly Agent[];
  private readonly model: Model | undefined;
  private readonly records: IterateRecord[] = [];
  private last: { loop: unknown; iteration: number } | undefined;
  private count = 0;

  constructor(agents: readonly Agent[], model: Model | undefined) {
    this.agents = agents;
    this.model = model;
  }

  /** Called after each sweep. */
  observe(): void {
    const loops = this.agents.flatMap(({ iterate }) => iterate ?? []);
    const [loop] = loops;
    if (!loop || loops.length < this.agents.length) return;
    const { iteration, rho } = loop.status;
    if (iteration === 0 || (loop === this.last?.loop && iteration === this.last.iteration)) return;
    this.last = { loop, iteration };
    const mean = (key: "residual" | "primalResidual" | "disagreement"): number =>
      loops.reduce((sum, { status }) => sum + status[key], 0) / loops.length;
    const tree = loop.tree();
    const { objective = null, violation = null } = (tree && this.model?.evaluate(EdgeList.of(tree))) ?? {};
    this.records.push({
      iteration: ++this.count,
      rho,
      residual: mean("residual"),
      primalResidual: mean("primalResidual"),
      disagreement: mean("disagreement"),
      objective,
      violation,
      norms: loops.map(({ relaxed, splitting }) => normOf(relaxed, splitting.blocks[0]?.projection.size ?? 0)),
    });
  }

  /** Those since the last call. */
  take(): IterateRecord[] {
    return this.records.splice(0);
  }
}
