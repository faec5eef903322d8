// Finds the control that an error or a warning belongs to.
import { InputError } from "@tree-admm/core";
import { flagOf } from "@tree-admm/models/catalog";
import { ALL_FLAGS, SEARCH_FLAGS } from "../problem/setup.js";
import type { Notice } from "../protocol.js";

const flagCalled = (word: string | undefined): string | undefined =>
  ALL_FLAGS.find(({ name }) => flagOf(name) === word)?.name;

/** A message that begins "--sites FILE: " or "--hops: " is about that flag. */
export function noticeAbout(kind: Notice["kind"], message: string, otherwise?: string): Notice {
  const [, word, text] = /^(--[a-z-]+)(?:: | (?=[^:]*\.\w+: ))(.*)$/s.exec(message) ?? [];
  const flag = flagCalled(word);
  return flag ? { kind, text, flag } : { kind, text: message, flag: otherwise };
}

/** `origins` has the flag that set each key of the instance, or could set it. */
export function noticeOf(error: unknown, origins: ReadonlyMap<string, string> = new Map()): Notice {
  if (!(error instanceof InputError)) return { kind: "error", text: `internal error: ${String(error)}` };
  const key = /^\w*/.exec(error.place ?? "")?.[0] ?? "";
  const flag = origins.get(key) ?? SEARCH_FLAGS.find(({ name }) => name === key)?.name;
  if (flag) return { kind: "error", text: error.problem, flag };
  const remedy = error.message.match(/--[a-z-]+/g)?.find((word) => word !== "--columns" && word !== "--model");
  return noticeAbout("error", error.message, flagCalled(remedy) ?? "main");
}
