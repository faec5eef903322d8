// A first guess of the job, and of which file is which. The user sees it and can change it.
import type { SourceOutline, SourcePart } from "@tree-admm/formats";
import { offeredFlags } from "./arrangement.js";
import { JOBS, type JobName } from "./jobs.js";
import { layerFlagOf, type Setup, type Texts, textOf } from "./setup.js";

/** A layer, a sheet or a whole file. */
export interface Candidate extends SourcePart {
  readonly file: string;
  readonly outline: SourceOutline;
}

/** A layer of at most so many places is taken for the supplies. */
const MOST_SUPPLIES = 5;

const NAMES = {
  supplies: /suppl|plant|source|substation|\boss\b|boiler|exchange/i,
  border: /border|boundary|lease/i,
  obstacles: /obstacle|exclusion|no.?go/i,
  wind: /turbine|wind(?!ow)|wtg|substation|\boss\b/i,
};

export const candidatesOf = (file: string, outline: SourceOutline): Candidate[] =>
  outline.parts.map((part) => ({ ...part, file, outline }));

const isPlaces = ({ kind }: Candidate): boolean => kind === "points" || kind === "polygons";
const hasColumn = ({ columns }: Candidate, pattern: RegExp): boolean => columns.some(({ name }) => pattern.test(name));
const calledBy = ({ name, file, outline }: Candidate): string => (outline.parts.length > 1 ? name : `${file} ${name}`);

/** The role that its name or its columns state plainly. */
function statedRole(part: Candidate): string | undefined {
  const called = calledBy(part);
  if (part.kind === "polygons" && NAMES.border.test(called)) return "border";
  if (part.kind === "polygons" && NAMES.obstacles.test(called)) return "obstacles";
  if (isPlaces(part)) return NAMES.supplies.test(called) && !part.marksSupplies ? "supplies" : undefined;
  if (part.kind === "links") return /commodit|pair|demand/i.test(called) ? "commodities" : undefined;
  if (part.kind !== "table") return undefined;
  if (
    /cable|pipe|catalog|kabel|rohr/i.test(called) ||
    (hasColumn(part, /capac|rating/i) && hasColumn(part, /price|cost|factor/i))
  )
    return "cables";
  if (/profile/i.test(called) || hasColumn(part, /^(?:time|hour|date)/i)) return "profiles";
  return /priorit/i.test(called) ? "priorities" : undefined;
}

/** The roles that it could have in the job, the likeliest first. */
function possibleRoles(part: Candidate, job: JobName): string[] {
  const stated = statedRole(part);
  if (stated) return [stated];
  const few = (part.count ?? 0) <= MOST_SUPPLIES ? ["supplies"] : [];
  if (part.kind === "table") {
    const side = job === "feeder" ? ["buses"] : hasColumn(part, /load|demand/i) ? ["loads"] : [];
    return [...JOBS[job].needs, ...side];
  }
  if (part.kind === "links") return hasColumn(part, /hop/i) ? ["commodities", "main"] : ["main"];
  if (!isPlaces(part)) return ["main"];
  if (job === "district") return ["sites", ...few];
  if (part.kind === "points") return ["main", ...few];
  return [...(part.count === 1 ? ["border"] : job === "wind-farm" ? [] : ["main"]), "obstacles"];
}

export function guessJob(parts: readonly Candidate[]): JobName {
  const some = (test: (part: Candidate) => boolean): boolean => parts.some(test);
  if (some(({ kind, outline }) => kind === "branches" || outline.model === "radial")) return "feeder";
  if (some((part) => part.outline.model === "sensor" || (isPlaces(part) && hasColumn(part, /^(?:sink|battery)/i))))
    return "sensors";
  if (some(({ outline }) => ![undefined, "network"].includes(outline.model))) return "network";
  const mayBeSites = (part: Candidate): boolean => (isPlaces(part) || part.kind === "table") && !statedRole(part);
  if (some(({ kind }) => kind === "lines")) return some(mayBeSites) ? "district" : "network";
  const words = (part: Candidate): string[] => [calledBy(part), ...part.columns.map(({ example }) => example)];
  const isWind = (part: Candidate): boolean =>
    part.outline.format === "windio" ||
    (part.kind === "links" ? [calledBy(part)] : words(part)).some((word) => NAMES.wind.test(word));
  return some(isWind) ? "wind-farm" : "network";
}

const ORDER: readonly SourcePart["kind"][] = ["graph", "branches", "lines", "links", "points", "polygons", "table"];

/** Gives the parts the roles that are still free. `unplaced` are the files that get none, and could be a main file. */
export function assignRoles(
  { job, texts: given }: Setup,
  parts: readonly Candidate[],
): { texts: Texts; unplaced: string[] } {
  const texts: Record<string, Texts[string]> = { ...given };
  const { model, needs } = JOBS[job];
  const ofModel = offeredFlags(model ?? "hop", model !== undefined).map(({ name }) => name);
  const roles = ["main", ...ofModel, ...(job === "feeder" ? ["buses"] : ["sites", "supplies", "border", "obstacles"])];
  const isFree = (role: string): boolean => roles.includes(role) && texts[role] === undefined;
  const give = (role: string, { file, name, outline }: Candidate): void => {
    texts[role] = [file];
    const layer = layerFlagOf(role, outline.format);
    // The reader of a workbook joins its sheets of links, sites and loads by itself.
    if (layer && layer !== "sheet" && outline.parts.length > 1) texts[layer] = [name];
  };
  const sorted = parts.toSorted(
    (a, b) => ORDER.indexOf(a.kind) - ORDER.indexOf(b.kind) || (b.count ?? 0) - (a.count ?? 0),
  );
  const left = sorted.filter((part) => {
    const isMainWorkbook = part.outline.format === "xlsx" && textOf(texts, "main") === part.file;
    const role = possibleRoles(part, job).find(
      (one) => isFree(one) && (!isMainWorkbook || ["cables", "commodities", "profiles"].includes(one)),
    );
    if (role) give(role, part);
    if (
      role === "sites" &&
      part.marksSupplies &&
      !parts.some((other) => statedRole(other) === "supplies") &&
      isFree("supplies")
    )
      give("supplies", part);
    return role === undefined;
  });
  // A name may mislead, as "plant.csv" does for a whole wind plant.
  if (isFree("main") && !needs.includes("sites")) {
    const role = ["supplies", "commodities"].find((one) => texts[one] !== given[one]);
    if (role) Object.assign(texts, { main: texts[role], [role]: undefined, [layerFlagOf(role) ?? role]: undefined });
  }
  const used = new Set(roles.map((role) => textOf(texts, role)));
  const standsAlone = (part: Candidate): boolean => !statedRole(part) && !used.has(part.file);
  return { texts, unplaced: [...new Set(left.filter(standsAlone).map(({ file }) => file))] };
}

/** What a job sets once it has its main file. */
export function jobTexts(job: JobName, main: SourceOutline | undefined): Texts {
  const { model, defaults } = JOBS[job];
  return { model: model && model !== main?.model ? [model] : undefined, ...(main?.model === undefined && defaults) };
}
