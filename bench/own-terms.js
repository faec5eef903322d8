// A term with `evaluate` alone, beside a textbook annealer that calls the same function.
import { solveModel } from "@tree-admm/core";
import { createModel } from "@tree-admm/models";
import { ownTermKinds } from "./support/own-term-instances.js";
import { textbookAnnealer } from "./support/textbook-annealer.js";
import { mean, printTable } from "./table.js";

async function objectives({ edges, term }, seconds, seed) {
  const terms = [{ name: "own", description: "The benchmark's term", prepare: () => term }];
  const model = createModel({ model: "network", edges, terms: [{ name: "own" }] }, { terms });
  const costs = Float64Array.from(edges, ({ cost }) => cost);
  const ours = await solveModel(model, { timeLimit: seconds, seed });
  return [ours, textbookAnnealer(model.graph, costs, term, { seconds, seed })].map((own) => own.objective ?? Infinity);
}

export default async function ({ quick }) {
  const [seeds, seconds] = quick ? [1, 0.1] : [4, 2];
  const rows = [];
  for (const [label, generate] of ownTermKinds) {
    const results = [];
    for (let seed = 1; seed <= seeds; seed++) results.push(await objectives(generate(seed), seconds, seed));
    const distance = (side) => {
      const gaps = results.map((pair) => 100 * (pair[side] / Math.min(...pair) - 1)).filter(Number.isFinite);
      const missing = gaps.length < seeds ? ` (no tree on ${seeds - gaps.length})` : "";
      return (gaps.length > 0 ? `${mean(gaps).toFixed(2)}%` : "–") + missing;
    };
    const outcomes = [-1, 0, 1].map((sign) => results.filter(([a, b]) => (a === b ? 0 : Math.sign(a - b)) === sign));
    rows.push([label, distance(0), distance(1), outcomes.map(({ length }) => length).join(" / ")]);
  }
  const title = `Own terms: mean distance above the better of the two, on ${seeds} instances, after ${seconds} s on one thread`;
  printTable(title, ["Term", "tree-admm", "Textbook annealer", "Won / tied / lost"], rows);
}
