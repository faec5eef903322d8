import { InfeasibleError, InputError, type SolveOptions, warnOnce } from "@tree-admm/core";
import { type AgentRun, type AgentSettings, progressOf, type Share } from "@tree-admm/core/consensus";
import { type HostReport, hostReportSchema, instructionsOf, mailboxOf, REPORTS } from "./agent-protocol.js";
import type { NatsCoordinator } from "./coordinator.js";
import { type Cause, canHost, type Group, loss, nameAgents } from "./discovery.js";
import { isVacant, type Slot } from "./membership.js";
import { decode, encode } from "./protocol.js";

/** After the time limit or an abort, the hosts get this long to send their last reports. */
const SECONDS_FOR_LAST_REPORTS = 0.75;

interface SupervisedRun {
  readonly run: AgentRun;
  readonly shares: readonly Share[];
  readonly groups: readonly Group[];
  readonly settings: AgentSettings;
  readonly job: unknown;
  readonly noise: number | undefined;
}

/** Places a run's agents on hosts, and watches until all have ended or the run must end without some. */
export async function supervise(
  coordinator: NatsCoordinator,
  plan: SupervisedRun,
  { signal, onProgress, warn = warnOnce }: SolveOptions,
) {
  const { run, groups } = plan;
  const { stream } = coordinator;
  const slots = offerSlots(coordinator, plan);
  const newest = new Map<number, HostReport>();
  const warned = new Set<string>();
  const reports = () => [...newest.values()].flatMap((host) => host.reports);
  const schema = hostReportSchema(plan.shares[0].topology.tail.length);
  // By the coordinator's clock: when an agent last did a round.
  let lastAdvance = coordinator.clock;
  stream.follow(REPORTS, 0, ({ bytes, sequence }) => {
    const report = decode(schema, bytes);
    const agents = report?.reports.map(({ agent }) => agent).join();
    if (!report || !groups[report.slot] || agents !== groups[report.slot].agents.join()) return void stream.dropped++;
    if (report.slot === 0) void stream.inBackground(stream.trim(REPORTS, sequence));
    const earlier = newest.get(report.slot);
    if (earlier?.ended) return;
    if (report.reports.some(({ round }, i) => round !== earlier?.reports[i].round)) lastAdvance = coordinator.clock;
    for (const warning of report.warnings ?? []) {
      if (!warned.has(warning)) warn(warning);
      warned.add(warning);
    }
    newest.set(report.slot, report);
    slots[report.slot].closed = report.ended;
    const foremost = reports().reduce((a, b) => (b.iterations > a.iterations ? b : a));
    onProgress?.(progressOf(foremost, run.elapsed()));
    coordinator.changed.notifyAll();
  });
  for (let deadline = Infinity; !slots.every(({ closed }) => closed); await coordinator.changed.wait()) {
    if (run.isCutShort() && deadline === Infinity) {
      deadline = run.elapsed() + SECONDS_FOR_LAST_REPORTS;
      if (signal?.aborted) coordinator.requestStop();
    }
    const cause =
      run.elapsed() >= deadline
        ? { reason: coordinator.fault()?.message }
        : findFault(coordinator, plan, slots, lastAdvance);
    if (cause) return { cause, reports: reports() };
  }
  return { cause: {}, reports: reports() };
}

function offerSlots(coordinator: NatsCoordinator, { shares, groups, settings, job, noise }: SupervisedRun): Slot[] {
  const placement = groups.map(({ agents }) => agents);
  const instructions = groups.map(({ agents, shipped }): [string, Uint8Array] => {
    const own = () => agents.map((agent) => ({ ...shares[agent], topology: undefined }));
    const payload = shipped ? { topology: shares[0].topology, shares: own() } : undefined;
    const stored = encode({ formatVersion: 1, job, settings, placement, noise, shipped: payload });
    return [instructionsOf(mailboxOf(agents)), stored];
  });
  const slots = groups.map(
    (group): Slot => ({
      label: nameAgents(group.agents, shares[0]),
      mailbox: mailboxOf(group.agents),
      suits: (answer) => canHost(answer, group),
    }),
  );
  coordinator.offer(slots, new Map(instructions));
  return slots;
}

function findFault(
  coordinator: NatsCoordinator,
  plan: SupervisedRun,
  slots: readonly Slot[],
  lastAdvance: number,
): Cause | null {
  const { connection, timeout } = coordinator;
  for (const { holder } of slots) {
    const { failure, name } = holder?.answer ?? {};
    if (failure?.infeasible) throw new InfeasibleError(failure.message);
    if (failure) throw new InputError(`${name} cannot run its agents: ${failure.message}`, "NATS");
  }
  const fault = coordinator.fault();
  if (fault?.kind === "denied") throw new InputError(fault.message, "NATS");
  if (fault?.kind === "gone") return { stop: "storage-failed", reason: fault.message };
  // An absence stalls the others too, but gets its own full time and its own message.
  const silences = slots.filter(isVacant).flatMap(({ holder }) => holder?.silence ?? []);
  const stalled = coordinator.clock - Math.max(lastAdvance, coordinator.lastHandover);
  if ((silences.length > 0 ? Math.max(...silences) : stalled) < timeout) return null;
  if (fault) return { stop: "storage-failed", reason: fault.message };
  if (!connection.online)
    return { stop: "agent-lost", reason: `the server at ${connection.address} was away for too long` };
  const absent = [...slots.keys()].filter((slot) => isVacant(slots[slot]));
  if (absent.length === 0) return { stop: "agent-lost", reason: `no agent got any further for ${timeout} s` };
  const hosts = absent.flatMap((slot) => slots[slot].holder?.answer.name ?? []).join(", ");
  const agents = absent.flatMap((slot) => plan.groups[slot].agents).sort((a, b) => a - b);
  return loss(agents, plan.shares[0], `${hosts && `on ${hosts} `}stayed away for ${timeout} s`);
}
