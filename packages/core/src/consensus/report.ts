import type { Evaluation, Model } from "../contracts/model.js";
import { EdgeList } from "../graph/edge-list.js";
import { buildResult, type Result, type Stop } from "../result/result.js";
import { compareEvaluations } from "../search/compare.js";
import type { Query } from "./control-messages.js";
import { type Share, topologyGraph } from "./share.js";

/** Where one agent stands, as plain JSON. */
export interface AgentReport {
  readonly agent: number;
  readonly round: number;
  /** What it has sent, and what it has received and refused. */
  readonly messages: number;
  readonly bytes: number;
  readonly dropped: number;
  /** The neighbours without whose next message it cannot go on. */
  readonly waitingFor: readonly number[];
  readonly rho: number | null;
  /** The scale of the noise on its costs. */
  readonly noise?: number;
  /** The rest is what it last received from the coordinator. Null until the run has ended. */
  readonly stop: Stop | null;
  readonly restart: number;
  readonly iterations: number;
  /** Means over all agents. */
  readonly residual: number | null;
  readonly primalResidual: number | null;
  readonly disagreement: number;
  /** The best tree that all agents have evaluated; its edges count from 0. */
  readonly best: (Evaluation & { readonly edges: readonly number[] }) | null;
}

const finite = (value = Infinity): number | null => (Number.isFinite(value) ? value : null);

/** The part of a report that comes from the coordinator's last query. */
export function reportOfQuery(query: Query | null) {
  return {
    stop: query?.stop ?? null,
    restart: Math.max(0, (query?.epoch ?? 0) - 1),
    iterations: query?.iterations ?? 0,
    residual: finite(query?.residual),
    primalResidual: finite(query?.primalResidual),
    disagreement: query?.disagreement ?? 0,
    best: query?.best ? { ...query.best, edges: [...query.best.edges] } : null,
  };
}

/** How a run terminated. */
export interface Ending {
  readonly seconds: number;
  /** Why the run was cut short. Without it the agents' reports say why it ended. */
  readonly stop?: Stop;
  readonly reason?: string;
  /** How many agents took part, which of them stayed away, and how many messages the transport refused. */
  readonly agents?: number;
  readonly lost?: readonly number[];
  readonly dropped?: number;
  /** The largest scale of noise among the agents whose reports are not at hand. */
  readonly noise?: number;
}

/** Stands in for the model where only the topology is known: its evaluation is the one that the agents summed up. */
function modelOfTopology(share: Share, best: Evaluation | undefined): Model {
  return {
    name: share.model,
    graph: topologyGraph(share.topology),
    evaluate: () => best ?? { objective: Infinity, violation: Infinity },
    explain: () => ({
      details: {},
      violations: best?.violation ? ["the agents find that it breaks a constraint"] : [],
    }),
    plan() {
      throw new Error("a topology alone cannot be solved");
    },
  };
}

function describeLostAgents(reports: readonly AgentReport[]): string | undefined {
  const present = new Set(reports.map(({ agent }) => agent));
  const lost = new Set(reports.flatMap(({ waitingFor }) => waitingFor).filter((agent) => !present.has(agent)));
  return lost.size > 0 ? `nothing more came from agent ${[...lost].sort((a, b) => a - b).join(", ")}` : undefined;
}

function describeNoise(scale: number, isEvaluated: boolean): string {
  const objective = isEvaluated ? "the objective is the true cost of their tree" : "the objective is noisy too";
  return `the agents worked with noisy costs (scale ${scale}); ${objective}`;
}

/**
 * The result of a run from the reports that are at hand. A model evaluates the tree once more and explains it; with
 * only a share, any one, the agents' own evaluation counts.
 */
export function consensusResult(subject: Model | Share, reports: readonly AgentReport[], ending: Ending): Result {
  const sum = (key: "messages" | "bytes" | "dropped"): number => reports.reduce((all, report) => all + report[key], 0);
  const [latest] = reports.toSorted((a, b) => Number(!a.stop) - Number(!b.stop) || b.iterations - a.iterations);
  const [best] = (latest?.stop ? [latest] : reports).flatMap(({ best }) => best ?? []).sort(compareEvaluations);
  const stop = ending.stop ?? latest?.stop ?? "agent-lost";
  const noise = reports.reduce((most, report) => Math.max(most, report.noise ?? 0), ending.noise ?? 0);
  const notes = [
    ending.reason ?? (stop === "agent-lost" ? describeLostAgents(reports) : undefined),
    noise > 0 ? describeNoise(noise, !("topology" in subject)) : undefined,
  ];
  return buildResult("topology" in subject ? modelOfTopology(subject, best) : subject, {
    tree: best ? EdgeList.of(best.edges) : null,
    bound: -Infinity,
    stop,
    reason: notes.filter(Boolean).join("; ") || undefined,
    iterations: latest?.iterations ?? 0,
    seconds: ending.seconds,
    distributed: {
      agents: ending.agents ?? ("topology" in subject ? subject.agents : reports.length),
      rounds: reports.reduce((most, { round }) => Math.max(most, round), 0),
      messages: sum("messages"),
      bytes: sum("bytes"),
      disagreement: latest?.disagreement ?? 0,
      residual: latest?.residual ?? null,
      dropped: sum("dropped") + (ending.dropped ?? 0),
      agreed: reports.filter((report) => best && report.best?.edges.join() === best.edges.join()).length,
      ...(ending.lost && { lost: ending.lost }),
      ...(noise > 0 && { noise, noisyObjective: best?.violation === 0 ? best.objective : null }),
    },
  });
}
