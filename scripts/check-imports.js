// Fails on an import that goes against the package table in docs/architecture.md.
import { existsSync, readdirSync, readFileSync } from "node:fs";
import { dirname, join, relative, resolve } from "node:path";

const MAY_IMPORT = {
  core: [],
  "local-search": ["core"],
  projections: ["core", "local-search"],
  "qp-backends": ["core"],
  geometry: ["core"],
  models: ["core", "geometry", "local-search", "projections", "qp-backends"],
  formats: ["core", "geometry", "models"],
  cluster: ["core", "projections", "qp-backends", "models"],
  report: ["core", "geometry", "models"],
  page: ["core", "qp-backends", "models", "formats", "report"],
  cli: ["core", "projections", "qp-backends", "models", "formats", "cluster", "report"],
};
const NEED_NODE = ["cluster", "cli"];
const SPECIFIER = /(?:^(?:import|export)\b[^;"]*?\bfrom\s*|^import\s*|\bimport\s*\(\s*)"([^"]+)"/gm;

function objection(name, source, file, specifier) {
  if (specifier.startsWith(".")) {
    const target = relative(source, resolve(dirname(file), specifier));
    const leaves = target.startsWith("..") && target !== join("..", "package.json");
    return leaves ? "a relative import may not leave the package's source" : null;
  }
  if (specifier.startsWith("node:")) return NEED_NODE.includes(name) ? null : `${name} must run in a browser`;
  const sibling = specifier.match(/^@tree-admm\/([^/]+)/)?.[1];
  return sibling && !MAY_IMPORT[name].includes(sibling) ? `${name} may not import ${sibling}` : null;
}

const packages = resolve(process.argv[2] ?? ".", "packages");
const faults = [];
for (const name of readdirSync(packages)) {
  const source = join(packages, name, "src");
  if (!existsSync(source)) continue;
  if (!Object.hasOwn(MAY_IMPORT, name)) {
    faults.push(`packages/${name} is not in the package table`);
    continue;
  }
  for (const entry of readdirSync(source, { recursive: true }).filter((path) => path.endsWith(".ts"))) {
    const file = join(source, entry);
    for (const [, specifier] of readFileSync(file, "utf8").matchAll(SPECIFIER)) {
      const fault = objection(name, source, file, specifier);
      if (fault) faults.push(`packages/${name}/src/${entry}: "${specifier}": ${fault}`);
    }
  }
}
for (const fault of faults) console.error(fault);
process.exitCode = faults.length > 0 ? 1 : 0;
