// A saved plan: a zip archive of the instance and the result as the command reads them, and of what the page needs to go on.
import { InputError, type Instance, type Result } from "@tree-admm/core";
import { LIMITS } from "@tree-admm/formats";
import { strFromU8, strToU8, unzipSync, zipSync } from "fflate";
import { JOBS, type JobName } from "../problem/jobs.js";
import { ALL_FLAGS, createFile, type Setup, type Texts, type UserFile } from "../problem/setup.js";

const [SETTINGS, INSTANCE, RESULT, FOLDER] = ["settings.json", "instance.json", "result.json", "files/"];

export function writePlan({ job, files, texts }: Setup, instance?: Instance, result?: Result): Uint8Array {
  const json = (value: object, indent?: number): Uint8Array => strToU8(`${JSON.stringify(value, null, indent)}\n`);
  return zipSync({
    [SETTINGS]: json({ formatVersion: 1, job, flags: texts }, 2),
    ...(instance && { [INSTANCE]: json({ formatVersion: 1, ...instance }) }),
    ...(result && { [RESULT]: json(result, 2) }),
    ...Object.fromEntries(files.map(({ name, bytes }) => [FOLDER + name, bytes])),
  });
}

/** The archive's directory is not needed for this, so a plan that was cut short is still known as one. */
const beginsLikePlan = (bytes: Uint8Array): boolean =>
  strFromU8(bytes.subarray(0, 2)) === "PK" && strFromU8(bytes.subarray(30, 30 + bytes[26])) === SETTINGS;

function unpack({ name, bytes }: UserFile): Record<string, Uint8Array> | undefined {
  let [size, isPlan] = [0, beginsLikePlan(bytes)];
  const wanted = (entry: string): boolean => [SETTINGS, RESULT].includes(entry) || /^files\/[^/]+$/.test(entry);
  try {
    unzipSync(bytes, {
      filter(entry) {
        isPlan ||= entry.name === SETTINGS;
        if (wanted(entry.name)) size += Math.max(entry.originalSize, entry.size);
        return false;
      },
    });
    if (!isPlan) return undefined;
    if (size <= LIMITS.bytes) return unzipSync(bytes, { filter: (entry) => wanted(entry.name) });
  } catch {
    if (!isPlan) return undefined;
    throw new InputError("the saved plan is damaged or cut short", name);
  }
  throw new InputError(`the saved plan unpacks to more than ${LIMITS.bytes / 2 ** 20} MiB`, name);
}

function settingsOf(bytes: Uint8Array | undefined, place: string): Pick<Setup, "job" | "texts"> {
  let settings: Record<string, unknown>;
  try {
    settings = Object(JSON.parse(strFromU8(bytes ?? Uint8Array.of())));
  } catch {
    throw new InputError("is not JSON", place);
  }
  const { formatVersion, job, flags } = settings;
  if (formatVersion !== 1) throw new InputError("has a formatVersion other than 1; open it in a newer page", place);
  if (!Object.hasOwn(JOBS, String(job))) throw new InputError(`names the unknown job ${JSON.stringify(job)}`, place);
  for (const [name, given] of Object.entries(Object(flags))) {
    const flag = ALL_FLAGS.find((known) => known.name === name);
    if (!flag) throw new InputError(`has the unknown flag ${JSON.stringify(name)}; open it in a newer page`, place);
    const isTexts = Array.isArray(given) && given.length > 0 && given.every((text) => typeof text === "string");
    if (flag.type === "switch" ? given !== true : !isTexts)
      throw new InputError(`the flag ${name} must be ${flag.type === "switch" ? "true" : "a list of texts"}`, place);
  }
  return { job: job as JobName, texts: Object(flags) as Texts };
}

/** Undefined if the file is no saved plan. */
export function readPlan(file: UserFile): { setup: Setup; result?: UserFile } | undefined {
  const entries = file.bytes[0] === 0x50 ? unpack(file) : undefined;
  if (!entries) return undefined;
  const files = Object.entries(entries).flatMap(([path, bytes]) =>
    path.startsWith(FOLDER) ? createFile(path.slice(FOLDER.length), bytes) : [],
  );
  return {
    setup: { ...settingsOf(entries[SETTINGS], `${file.name}, ${SETTINGS}`), files },
    result: entries[RESULT] && createFile(`${file.name}, ${RESULT}`, entries[RESULT]),
  };
}
