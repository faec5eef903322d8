import { InputError, type Model, type Result } from "@tree-admm/core";
import { AgentRun, agentSettings, type ConsensusOptions, orderShares, type Share } from "@tree-admm/core/consensus";
import { type CoordinatorOptions, NatsCoordinator } from "./coordinator.js";
import { discoverHosts } from "./discovery.js";
import { supervise } from "./supervisor.js";

export interface NatsAgentOptions extends CoordinatorOptions {
  /** The whole instance, to check, explain and polish the agents' tree. Without it their own evaluation counts. */
  readonly model?: Model;
  /** How many hosts to wait for. Without it the run takes those that answer within a second of the first. */
  readonly hosts?: number;
  /** Refuse hosts whose own shares have less noise than this scale. */
  readonly noise?: number;
}

function largestNoise({ membership }: NatsCoordinator, shares: readonly Share[], least = 0): number | undefined {
  const owners = membership.present().flatMap(({ answer }) => (answer.holds?.length ? answer : []));
  const lacking = owners.find(({ noise = 0 }) => noise < least);
  if (lacking)
    throw new InputError(`${lacking.name} has less noise on its shares; only their owner can add it`, "noise");
  const scales = [...owners.map(({ noise }) => noise), ...shares.map(({ noise }) => noise?.scale)];
  return scales.reduce((most = 0, scale = 0) => Math.max(most, scale)) || undefined;
}

/**
 * Like `solveShares`, with the agents on the hosts of a NATS server. Given all shares, it sends them to hosts that have
 * none. Given only some, it uses just their topology, and the hosts must bring their own.
 */
export async function solveSharesOverNats(
  given: readonly Share[],
  options: ConsensusOptions,
  nats: NatsAgentOptions,
): Promise<Result> {
  const shares = given.length === given[0]?.agents || given.length === 0 ? orderShares(given) : given.slice(0, 1);
  const { hosts } = nats;
  if (hosts !== undefined && !(Number.isInteger(hosts) && hosts >= 1)) {
    throw new InputError(`must be a whole number, at least 1, not ${hosts}`, "hosts");
  }
  const settings = agentSettings(options);
  const run = new AgentRun(shares[0], options, nats.model);
  const purpose = {
    work: "agents",
    split: shares[0].fingerprint,
    remaining: () => run.remaining(),
    signal: options.signal,
  } as const;
  const { reports, cause } = await NatsCoordinator.run(nats, purpose, async (coordinator) => {
    const found = await discoverHosts(coordinator, run, shares, hosts);
    const noise = largestNoise(coordinator, shares, nats.noise);
    const { cause, reports } = Array.isArray(found)
      ? await supervise(coordinator, { run, shares, groups: found, settings, job: nats.job, noise }, options)
      : { cause: found, reports: [] };
    return { reports, cause: { ...cause, noise, dropped: coordinator.dropped() } };
  });
  return run.conclude(reports, cause);
}
