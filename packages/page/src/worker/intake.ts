// What becomes of the files that the user brings.
import { InputError, type Result } from "@tree-admm/core";
import { createSource, readResult } from "@tree-admm/formats";
import { offeredFlags } from "../problem/arrangement.js";
import { JOBS, type JobName } from "../problem/jobs.js";
import { assignRoles, type Candidate, candidatesOf, guessJob, jobTexts } from "../problem/roles.js";
import {
  ALL_FLAGS,
  fileOf,
  isCompanion,
  PROBLEM_FLAGS,
  type Setup,
  takesFile,
  type UserFile,
  withFiles,
  withoutRole,
} from "../problem/setup.js";
import type { Intake } from "../protocol.js";
import { readPlan } from "./plan-file.js";
import type { Shelf } from "./shelf.js";

async function resultIn({ name, bytes }: UserFile): Promise<Result> {
  try {
    return await readResult(await createSource(name, bytes));
  } catch (error) {
    throw error instanceof InputError ? new InputError(error.message, name) : error;
  }
}

async function partsOf(shelf: Shelf, setup: Setup, files: readonly UserFile[]): Promise<Candidate[]> {
  const parts: Candidate[] = [];
  for (const file of files)
    if (!isCompanion(file)) parts.push(...candidatesOf(file.name, await shelf.outline(setup, file)));
  return parts;
}

/** Gives the parts their roles and, if the main file is among them, sets what the job sets. */
function place(setup: Setup, parts: readonly Candidate[]): { setup: Setup; fits: boolean } {
  const { texts, unplaced } = assignRoles(setup, parts);
  const main = parts.find(({ file }) => file === fileOf({ ...setup, texts }, "main")?.name);
  const ofJob = main || !texts.main ? jobTexts(setup.job, main?.outline) : {};
  // Without a main file the job's limits wait, since an instance would state its own.
  return {
    setup: { ...setup, texts: { ...texts, ...(main ? ofJob : { model: texts.model ?? ofJob.model }) } },
    fits: unplaced.length === 0,
  };
}

export async function receive(
  shelf: Shelf,
  brought: readonly UserFile[],
  present?: Setup,
  job?: JobName,
): Promise<Intake> {
  for (const file of brought) {
    const plan = readPlan(file);
    if (!plan) continue;
    if (brought.length > 1) throw new InputError("is a whole saved plan; open it alone, and then add files", file.name);
    return { fresh: { setup: plan.setup, result: plan.result && (await resultIn(plan.result)) }, fits: false };
  }
  const all = await partsOf(shelf, { job: "network", files: brought, texts: {} }, brought);
  const results = brought.filter(({ name }) => all.some(({ file, kind }) => file === name && kind === "result"));
  if (results.length > 1) throw new InputError("open one result at a time");
  const saved = results.length > 0 ? { result: await resultIn(results[0]), isLoose: true } : {};
  const files = withFiles(
    [],
    brought.filter((file) => !results.includes(file)),
  );
  const parts = all.filter(({ kind }) => kind !== "result");
  const fresh = { ...saved, setup: place({ job: job ?? guessJob(parts), files, texts: {} }, parts).setup };
  if (!present) return { fresh, fits: false };

  const joined = { ...present, files: withFiles(present.files, files) };
  // A file that replaces one of its name keeps that one's role.
  const newParts = parts.filter(({ file }) => !present.files.some(({ name }) => name === file));
  const whole = await partsOf(shelf, joined, joined.files);
  // Files that come one by one may show the job only now.
  const guess = present.job === "network" && newParts.length > 0 ? guessJob(whole) : present.job;
  const isClearer = guess === "district" ? !present.texts.sites : guess !== present.job && !present.texts.main;
  if (isClearer && guess !== present.job)
    return { fresh, added: { ...saved, setup: await changeJob(shelf, joined, guess) }, fits: true };
  const { setup, fits } = place(joined, newParts);
  return { fresh, added: { ...saved, setup }, fits };
}

/** Guesses the roles anew, and keeps the limits that the new job has too. */
export async function changeJob(shelf: Shelf, setup: Setup, job: JobName): Promise<Setup> {
  const { model } = JOBS[job];
  const offered = offeredFlags(model ?? "hop", model !== undefined).map(({ name }) => name);
  const stray = [
    ...PROBLEM_FLAGS.map(({ name }) => name).filter((name) => !offered.includes(name)),
    ...Object.keys(JOBS[setup.job].defaults ?? {}),
  ];
  const texts = Object.assign(
    { ...setup.texts, model: undefined },
    ...ALL_FLAGS.filter(takesFile).map(({ name }) => withoutRole(name)),
    ...stray.map((name) => ({ [name]: undefined })),
  );
  return place({ ...setup, job, texts }, await partsOf(shelf, setup, setup.files)).setup;
}
