import { InputError, type Result } from "@tree-admm/core";
import type { RadialInstance } from "@tree-admm/models/radial";
import { applyEdits, changedBranches } from "../feeders/edits.js";
import { locateChanges } from "../feeders/pandapower/json-spans.js";

/** A valid feeder's JSON with the result's switch states, and not a character more changed. */
export function writeJsonFeeder(text: string, result: Result): string {
  const feeder: RadialInstance = JSON.parse(text);
  if (!Array.isArray(feeder.branches)) throw new InputError("only a feeder has a configuration to write back");
  // A branch is closed unless it says otherwise.
  const branches = feeder.branches.map((branch) => ({ closed: true, ...branch }));
  const changes = changedBranches({ ...feeder, branches }, result);
  const [stated, silent] = [true, false].map((has) => changes.filter(([e]) => "closed" in feeder.branches[e] === has));
  const replacements = locateChanges(
    text,
    stated.map(([e, value]) => ({ path: ["branches", e, "closed"], value })),
  );
  const additions = locateChanges(
    text,
    silent.map(([e, value]) => ({ path: ["branches", e], value })),
  ).map(({ start, end }) => {
    const afterLastMember = start + text.slice(start, end - 1).trimEnd().length;
    return { start: afterLastMember, end: afterLastMember, text: ', "closed": false' };
  });
  return applyEdits(text, [...replacements, ...additions]);
}
