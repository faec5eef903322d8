import { cpSync, existsSync } from "node:fs";
import { join } from "node:path";
import { before, describe } from "node:test";
import { pathToFileURL } from "node:url";
import { emptyFolder, install, itRunsTheCommand, root, run } from "./user.js";

/** A repository of the working tree as it stands, committed or not. */
function snapshot() {
  const repository = emptyFolder();
  const files = run(root, "git", "ls-files", "-z", "--cached", "--others", "--exclude-standard").split("\0");
  for (const file of files.filter((path) => path !== "" && existsSync(join(root, path)))) {
    cpSync(join(root, file), join(repository, file));
  }
  const git = (...args) => run(repository, "git", "-c", "user.name=test", "-c", "user.email=test@example.org", ...args);
  git("init", "--quiet");
  git("add", "--all");
  git("commit", "--quiet", "--no-gpg-sign", "--message", "Snapshot");
  return repository;
}

describe("installed from a git URL", () => {
  const folder = emptyFolder();
  before(() => install(folder, `git+${pathToFileURL(snapshot())}`));
  itRunsTheCommand(folder, "tree-admm/packages/cli/dist");
});
