// Which flags get a control, and where.
import type { Flag, ModelDeclaration, ModelFlag } from "@tree-admm/core";
import { builtInModels } from "@tree-admm/models/catalog";
import { JOBS } from "./jobs.js";
import { MAIN_FLAG, MODEL_FLAG, READER_FLAGS, type Setup, takesFile, textOf } from "./setup.js";

export interface Arrangement {
  /** The model's flags. */
  readonly offered: readonly ModelFlag[];
  /** Those that take a file: the needed and the given ones, and then the others. */
  readonly roles: readonly Flag[];
  readonly moreRoles: readonly Flag[];
  readonly limits: readonly Flag[];
  readonly moreLimits: readonly Flag[];
  readonly reading: readonly Flag[];
}

/** So many lead where the job knows none of the model's flags. */
const FIRST_OF_OTHERS = 4;
const FEEDER_TABLE_FLAGS = ["baseKv", "sourceBus"];

/**
 * A model's flags and, unless the user chose the model, those of the models that extend it. An extension's come after
 * its base's, so that the controls stay in place when one of its flags turns the instance into it.
 */
export function offeredFlags(
  model: string | undefined,
  chosen: boolean,
  models: readonly ModelDeclaration[] = builtInModels,
): ModelFlag[] {
  const own = models.filter(({ name }) => name === model);
  const base = models.filter(({ name }) => name === own[0]?.extends);
  const wider = models.filter((other) => !chosen && model !== undefined && other.extends === model);
  const flags = [...base, ...own, ...wider].flatMap(({ flags = [] }) =>
    flags.filter(({ needsPlugin }) => !needsPlugin),
  );
  return flags.filter((flag, place) => place === flags.findIndex(({ name }) => name === flag.name));
}

/** `found` is what reading has shown of the main file. */
export function arrange(
  { job, texts }: Setup,
  found: { readonly model?: string; readonly isTable?: boolean },
  models: readonly ModelDeclaration[] = builtInModels,
): Arrangement {
  const { needs, first, model: ofJob } = JOBS[job];
  const chosen = textOf(texts, "model");
  const model = chosen ?? found.model ?? ofJob;
  const offered = offeredFlags(model, chosen !== undefined, models);
  const isFeeder = models.find(({ name }) => name === model)?.shape === "feeder";
  const isGiven = ({ name }: Flag): boolean => texts[name] !== undefined;

  const sideFiles = READER_FLAGS.filter(
    (flag) => takesFile(flag) && (isGiven(flag) || (flag.name === "buses") === isFeeder),
  );
  const files = [MAIN_FLAG, ...sideFiles, ...offered.filter(takesFile)];
  const roles = files.filter((flag) => needs.includes(flag.name) || isGiven(flag));

  const values = offered.filter((flag) => !takesFile(flag));
  const known = first.flatMap((name) => values.find((flag) => flag.name === name) ?? []);
  const leading = known.length > 0 ? known : values.slice(0, FIRST_OF_OTHERS);
  const ofTable = READER_FLAGS.filter(({ name }) => isFeeder && found.isTable && FEEDER_TABLE_FLAGS.includes(name));
  // What was set by a click on the map must be in sight.
  const clicked = values.filter((flag) => flag.action !== undefined && isGiven(flag) && !leading.includes(flag));
  const limits = [...ofTable, ...leading, ...clicked];
  return {
    offered,
    roles,
    moreRoles: files.filter((flag) => !roles.includes(flag)),
    limits,
    moreLimits: [...values.filter((flag) => !limits.includes(flag)), ...(ofJob ? [] : [MODEL_FLAG])],
    reading: READER_FLAGS.filter(
      (flag) => !takesFile(flag) && !/layer$|^sheet$/i.test(flag.name) && !limits.includes(flag),
    ),
  };
}
