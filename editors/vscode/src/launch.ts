// Decides what to run as the server. It knows nothing of VS Code, so that it can be tested alone.
import { type Machine, pathsOf, type RunOptions } from "./machine.ts";
import { pythonNames, usualPythonFolders } from "./pythons.ts";

export interface Surroundings {
  /** The settings `grammarLs.python` and `grammarLs.server`. */
  python: string;
  server: string[];
  /** The folder of the bundled server. */
  bundle: string;
  workspaceFolders: string[];
  isTrusted: boolean;
  environment: NodeJS.ProcessEnv;
  machine: Machine;
}

export interface Launch {
  command: string;
  args: string[];
  options: RunOptions;
}

// No PYTHONPATH, current folder or site-packages: only the standard library and the bundle can be imported.
const ISOLATED = ["-I", "-S"];
const PROBE = "import sys; sys.version_info >= (3, 11) and print('suitable')";
/** Without the developer tools, running this opens a dialog that offers them. With them, it is an old Python. */
const APPLES_STUB = "/usr/bin/python3";

/** Throws an error whose message tells the user what to do. */
export async function planLaunch(around: Surroundings): Promise<Launch> {
  const path = pathsOf(around.machine);
  const others = Object.entries(around.environment).filter(([name]) => spelled(name, around) !== "PATH");
  const env = { ...Object.fromEntries(others), PATH: searchPath(around).join(path.delimiter) };
  // Never the workspace: version managers and `python -m` take their cue from the current folder.
  const options = { cwd: path.dirname(around.bundle), env };
  const [server, ...args] = around.server;
  if (server) {
    return { command: configured("grammarLs.server", server, around), args, options };
  }
  return {
    command: await findPython(around, options),
    args: [...ISOLATED, around.bundle, "serve", "--stdio"],
    options,
  };
}

async function findPython(around: Surroundings, options: RunOptions): Promise<string> {
  const { machine } = around;
  const isSuitable = async (python: string) =>
    (await machine.outputOf(python, [...ISOLATED, "-c", PROBE], options))?.trim() === "suitable";
  if (around.python) {
    const python = configured("grammarLs.python", around.python, around);
    if (await isSuitable(python)) {
      return python;
    }
    throw new Error("The setting grammarLs.python does not name a working Python 3.11 or later. Correct or clear it.");
  }
  const folders = new Set([...searchPath(around), ...usualPythonFolders(machine, (name) => variable(name, around))]);
  const found = [...folders].flatMap((folder) =>
    pythonNames(machine).flatMap((name) => programAt(folder, name, machine) ?? []),
  );
  const isLastResort = (python: string) => Number(machine.platform === "darwin" && python === APPLES_STUB);
  for (const python of found.sort((one, other) => isLastResort(one) - isLastResort(other))) {
    if (isAllowed(python, around) && (await isSuitable(python))) {
      return python;
    }
  }
  throw new Error(
    "grammar-ls needs Python 3.11 or later, and found none. Install it and retry, or give its path in the setting grammarLs.python.",
  );
}

/** A bare name is looked up on `PATH`, and a relative path starts at the first workspace folder. */
function configured(setting: string, value: string, around: Surroundings): string {
  const { machine } = around;
  const name = unquoted(value, machine).replace(/^~(?=[/\\])/, () => machine.home);
  const isBare = pathsOf(machine).basename(name) === name;
  const folders = isBare ? searchPath(around) : [around.workspaceFolders[0] ?? machine.home];
  const program = folders.map((folder) => programAt(folder, name, machine)).find(Boolean);
  // The value stays out of these messages, as a notification would turn a Markdown link in it into a live one.
  if (!program) {
    throw new Error(`The setting ${setting} names a program that was not found. Correct or clear it.`);
  }
  if (!isAllowed(program, around)) {
    throw new Error(`The setting ${setting} names a program in this workspace. Trust the workspace, or clear it.`);
  }
  return program;
}

function searchPath(around: Surroundings): string[] {
  const path = pathsOf(around.machine);
  return (variable("PATH", around) ?? "")
    .split(path.delimiter)
    .map((folder) => unquoted(folder, around.machine))
    .filter((folder) => path.isAbsolute(folder) && isAllowed(folder, around));
}

/** Windows allows quotes in `PATH`, and its "Copy as path" adds them. */
function unquoted(file: string, machine: Machine): string {
  return machine.platform === "win32" ? file.replaceAll('"', "") : file;
}

function variable(wanted: string, around: Surroundings): string | undefined {
  return Object.entries(around.environment).find(([name]) => spelled(name, around) === wanted)?.[1];
}

function spelled(variableName: string, around: Surroundings): string {
  return around.machine.platform === "win32" ? variableName.toUpperCase() : variableName;
}

function programAt(folder: string, name: string, machine: Machine): string | undefined {
  const lacksSuffix = machine.platform === "win32" && !/\.exe$/i.test(name);
  const file = pathsOf(machine).resolve(folder, lacksSuffix ? `${name}.exe` : name);
  return machine.hasFile(file) ? file : undefined;
}

function isAllowed(file: string, { isTrusted, workspaceFolders, machine }: Surroundings): boolean {
  // A link may lead into the workspace, or out of it.
  const spellings = (name: string) => [name, machine.realPath(name)];
  const holdsIt = (folder: string) => spellings(file).some((it) => contains(folder, it, machine));
  return isTrusted || !workspaceFolders.flatMap(spellings).some(holdsIt);
}

function contains(folder: string, file: string, machine: Machine): boolean {
  const path = pathsOf(machine);
  // The disks of macOS mostly ignore case. For Windows, `relative` knows that itself.
  const folded = (name: string) => (machine.platform === "darwin" ? name.toLowerCase() : name);
  const route = path.relative(folded(folder), folded(file));
  return route.split(path.sep)[0] !== ".." && !path.isAbsolute(route);
}
