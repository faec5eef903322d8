import type { Command } from "commander";

export type DistributedFlags = object;

export function addDistributedFlags(_solve: Command): void {}

export function addDistributedCommands(_program: Command): void {}
