// All that finding Python asks of the computer, so that a test can stand in for another kind.
import { execFile } from "node:child_process";
import { lstatSync, readdirSync, realpathSync } from "node:fs";
import { homedir } from "node:os";
import { type PlatformPath, posix, win32 } from "node:path";
import { promisify } from "node:util";

export interface RunOptions {
  cwd: string;
  env: NodeJS.ProcessEnv;
}

export interface Machine {
  platform: NodeJS.Platform;
  home: string;
  hasFile(file: string): boolean;
  namesIn(folder: string): string[];
  /** With links followed. A path that leads nowhere stays as it is. */
  realPath(file: string): string;
  /** Undefined if the program fails. */
  outputOf(program: string, args: string[], options: RunOptions): Promise<string | undefined>;
}

const PATIENCE_MILLISECONDS = 15_000;

export const THIS_MACHINE: Machine = {
  platform: process.platform,
  home: homedir(),
  // `stat` fails on the aliases through which the Microsoft Store's Python is run.
  hasFile: (file) => attempt(() => !lstatSync(file).isDirectory()) ?? false,
  namesIn: (folder) => attempt(() => readdirSync(folder)) ?? [],
  realPath: (file) => attempt(() => realpathSync(file)) ?? file,
  async outputOf(program, args, options) {
    try {
      return (
        await promisify(execFile)(program, args, { ...options, timeout: PATIENCE_MILLISECONDS, windowsHide: true })
      ).stdout;
    } catch {
      return undefined;
    }
  },
};

export function pathsOf(machine: Machine): PlatformPath {
  return machine.platform === "win32" ? win32 : posix;
}

function attempt<Result>(work: () => Result): Result | undefined {
  try {
    return work();
  } catch {
    return undefined;
  }
}
