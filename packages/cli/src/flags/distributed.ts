import type { ModelDeclaration } from "@tree-admm/core";
import type { ConsensusOptions, Faults, Share } from "@tree-admm/core/consensus";
import type { Command } from "commander";
import { addInstanceFlags, addPluginFlag, type InstanceFlags, type PluginFlags } from "./instance.js";
import { collect, numberFrom, positiveNumber, share, wholeNumber } from "./values.js";

export interface NatsFlags {
  readonly nats?: string;
  readonly natsCreds?: string;
  readonly natsNkey?: string;
  readonly natsCa?: string;
  readonly natsCert?: string;
  readonly natsKey?: string;
  readonly quiet?: boolean;
}

export interface DistributedFlags
  extends NatsFlags,
    Faults,
    Pick<ConsensusOptions, "agents" | "async" | "staleness" | "disclose"> {
  readonly distributed?: boolean;
  readonly threads?: number;
  readonly hosts?: number;
  readonly agentTimeout?: number;
  readonly noise?: number;
  /** Not a flag: the input, when it is the files of a split. */
  readonly shares?: readonly Share[];
}

export interface AgentFlags extends NatsFlags, PluginFlags {
  readonly name?: string;
  readonly once?: boolean;
  readonly noise?: number;
  readonly disclose?: boolean;
  readonly json?: boolean;
  readonly out?: readonly string[];
}

export interface SplitFlags extends InstanceFlags {
  readonly out: string;
  readonly common?: string;
  readonly agent?: number;
  readonly agents?: number;
  readonly noise?: number;
}

const AGENTS = ["--agents <count>", "connected regions, in place of one agent per node", wholeNumber(1)] as const;
const NOISE = ["--noise <scale>", "each owner hides its edges' costs under Laplace noise", positiveNumber] as const;
const NO_DISCLOSE = [
  "--no-disclose",
  "never tell the coordinator commodities and loads, even to find a feasible tree",
] as const;

function addCredentialFlags(command: Command): Command {
  return command
    .option("--nats-creds <file>", "a NATS credentials file; see also NATS_USER, NATS_PASSWORD and NATS_TOKEN")
    .option("--nats-nkey <file>", "a file with the seed of a NATS user's nkey")
    .option("--nats-ca <file>", "use TLS, and trust this certificate authority")
    .option("--nats-cert <file>", "this client's TLS certificate")
    .option("--nats-key <file>", "the key of that certificate");
}

export function addDistributedFlags(solve: Command): void {
  solve
    .option(
      "--threads <count>",
      "for restarts or agents (default: several for a large centralized solve)",
      wholeNumber(1),
    )
    .option("--distributed", "consensus among agents that talk only to their neighbours")
    .option(...AGENTS)
    .option(...NOISE)
    .option(...NO_DISCLOSE)
    .option("--async", "agents go on with their neighbours' latest values")
    .option("--staleness <rounds>", "with --async: how old those values may be", wholeNumber(1))
    .option("--loss <share>", "simulate a network that loses this share of the messages", share)
    .option("--delay <rounds>", "simulate a network that delays each message by up to this much", wholeNumber(0))
    .option("--nats <url>", "give the agents, or else the restarts, to the `agent` processes on this server")
    .option("--hosts <count>", "wait for this many `agent` processes (default: those that answer)", wholeNumber(1))
    .option("--agent-timeout <seconds>", "end the run when an agent stays away this long (default: 30)", numberFrom(1));
  addCredentialFlags(solve);
}

export function addAgentFlags(agent: Command): Command {
  agent
    .requiredOption("--nats <url>", "the server, as nats://host:port or tls://host:port")
    .option("--name <name>", "what runs call this host (default: machine/process id)")
    .option("--once", "end after one run")
    .option(...NOISE)
    .option(...NO_DISCLOSE)
    .option("--json", "print each result as JSON in place of the summary")
    .option(
      "-o, --out <file>",
      "save the agents' result (.json) or tree (.csv, .graphml, .dot); may be repeated",
      collect,
    )
    .option("-q, --quiet", "no log");
  return addPluginFlag(addCredentialFlags(agent));
}

export function addSplitFlags(split: Command, models: readonly ModelDeclaration[]): Command {
  split
    .requiredOption("-o, --out <folder>", "where to write agent-0.json, agent-1.json, …")
    .option(...AGENTS)
    .option(...NOISE)
    .option("--common <file>", "what all owners know, as JSON; the input is then one owner's data")
    .option("--agent <number>", "with --common: that owner's agent, counted from 0", wholeNumber(0))
    .option("-q, --quiet", "no warnings");
  return addInstanceFlags(split, models);
}
