// Fills dist/ with all that the .vsix holds: the client, the TextMate grammars and the server.
import { execFileSync } from "node:child_process";
import { cpSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { basename, join } from "node:path";
import { buildSync } from "esbuild";

rmSync("dist", { recursive: true, force: true });

const { metafile } = buildSync({
  entryPoints: ["src/extension.ts"],
  outdir: "dist",
  bundle: true,
  platform: "node",
  target: "node20",
  external: ["vscode"],
  metafile: true,
});
writeFileSync("dist/third-party-licences.txt", licencesOf(Object.keys(metafile.inputs)));

cpSync("../../syntaxes", "dist/syntaxes", { recursive: true, filter: (path) => basename(path) !== "tests" });

const python = process.env.PYTHON ?? (process.platform === "win32" ? "py" : "python3");
execFileSync(python, ["scripts/bundle_server.py", "dist/server"], { stdio: "inherit" });

/** Bundling drops the licence files of the npm packages, whose terms ask that they go with the code. */
function licencesOf(sources) {
  const folders = new Set(sources.flatMap((path) => path.match(/.*node_modules\/(@[^/]+\/)?[^/]+/)?.[0] ?? []));
  return [...folders]
    .flatMap((folder) =>
      readdirSync(folder)
        .filter((name) => /^licen[cs]e/i.test(name))
        .map((name) => `${basename(folder)}\n\n${readFileSync(join(folder, name), "utf8")}`),
    )
    .join("\n\n");
}
