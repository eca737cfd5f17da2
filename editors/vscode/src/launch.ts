// Decides what to run as the server. It knows nothing of VS Code, so that it can be tested alone.
import { execFile } from "node:child_process";
import { lstatSync, realpathSync } from "node:fs";
import { homedir } from "node:os";
import * as path from "node:path";
import { promisify } from "node:util";

export interface Surroundings {
  /** The settings `grammarLs.python` and `grammarLs.server`. */
  python: string;
  server: string[];
  /** The folder of the bundled server. */
  bundle: string;
  workspaceFolders: string[];
  isTrusted: boolean;
  environment: NodeJS.ProcessEnv;
  /** Where to look for Python after `PATH`. */
  usualFolders: string[];
}

export interface Launch {
  command: string;
  args: string[];
  options: { cwd: string; env: NodeJS.ProcessEnv };
}

const IS_WINDOWS = process.platform === "win32";
const VERSIONED_NAMES = ["python3.15", "python3.14", "python3.13", "python3.12", "python3.11"];
const PYTHON_NAMES = IS_WINDOWS ? ["py", "python", "python3"] : ["python3", "python", ...VERSIONED_NAMES];
// No PYTHONPATH, current folder or site-packages: only the standard library and the bundle can be imported.
const ISOLATED = ["-I", "-S"];
const PROBE = "import sys; sys.version_info >= (3, 11) and print('suitable')";
const PROBE_MILLISECONDS = 15_000;

/** An editor that was started from the desktop often has a `PATH` without these. */
export function usualPythonFolders(environment: NodeJS.ProcessEnv): string[] {
  if (IS_WINDOWS) {
    const { LOCALAPPDATA: local, SystemRoot: system } = environment;
    return [local && path.join(local, "Programs", "Python", "Launcher"), system].flatMap((folder) => folder || []);
  }
  const framework = "/Library/Frameworks/Python.framework/Versions/Current/bin";
  return ["/opt/homebrew/bin", "/usr/local/bin", framework, path.join(homedir(), ".local", "bin"), "/usr/bin"];
}

/** Throws an error whose message tells the user what to do. */
export async function planLaunch(around: Surroundings): Promise<Launch> {
  const others = Object.entries(around.environment).filter(([name]) => !isPathVariable(name));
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

async function findPython(around: Surroundings, options: Launch["options"]): Promise<string> {
  if (around.python) {
    const python = configured("grammarLs.python", around.python, around);
    if (await isSuitable(python, options)) {
      return python;
    }
    throw new Error("The setting grammarLs.python does not name a working Python 3.11 or later. Correct or clear it.");
  }
  const folders = [...new Set([...searchPath(around), ...around.usualFolders])];
  for (const python of folders.flatMap((folder) => PYTHON_NAMES.flatMap((name) => programAt(folder, name) ?? []))) {
    if (isAllowed(python, around) && (await isSuitable(python, options))) {
      return python;
    }
  }
  throw new Error(
    "grammar-ls needs Python 3.11 or later, and found none. Install it and retry, or give its path in the setting grammarLs.python.",
  );
}

async function isSuitable(python: string, options: Launch["options"]): Promise<boolean> {
  try {
    const probe = promisify(execFile)(python, [...ISOLATED, "-c", PROBE], { ...options, timeout: PROBE_MILLISECONDS });
    return (await probe).stdout.trim() === "suitable";
  } catch {
    return false;
  }
}

/** A bare name is looked up on `PATH`, and a relative path starts at the first workspace folder. */
function configured(setting: string, value: string, around: Surroundings): string {
  const name = value.replace(/^~(?=[/\\])/, homedir);
  const folders = path.basename(name) === name ? searchPath(around) : [around.workspaceFolders[0] ?? homedir()];
  const program = folders.map((folder) => programAt(folder, name)).find(Boolean);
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
  const value = Object.entries(around.environment).find(([name]) => isPathVariable(name))?.[1] ?? "";
  return value.split(path.delimiter).filter((folder) => path.isAbsolute(folder) && isAllowed(folder, around));
}

function isPathVariable(name: string): boolean {
  return (IS_WINDOWS ? name.toUpperCase() : name) === "PATH";
}

function programAt(folder: string, name: string): string | undefined {
  const file = path.resolve(folder, IS_WINDOWS && !/\.exe$/i.test(name) ? `${name}.exe` : name);
  try {
    // `stat` fails on the aliases through which the Microsoft Store's Python is run.
    return lstatSync(file).isDirectory() ? undefined : file;
  } catch {
    return undefined;
  }
}

function isAllowed(file: string, around: Surroundings): boolean {
  const isInWorkspace = () =>
    around.workspaceFolders.flatMap(spellings).some((folder) => spellings(file).some((it) => contains(folder, it)));
  return around.isTrusted || !isInWorkspace();
}

/** A link may lead into the workspace, or out of it. */
function spellings(file: string): string[] {
  try {
    return [file, realpathSync(file)];
  } catch {
    return [file];
  }
}

function contains(folder: string, file: string): boolean {
  const route = path.relative(folder, file);
  return route.split(path.sep)[0] !== ".." && !path.isAbsolute(route);
}
