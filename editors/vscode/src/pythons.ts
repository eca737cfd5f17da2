// Where installers put Python, and what they call it.
import { type Machine, pathsOf } from "./machine.ts";

const VERSIONED_NAMES = ["python3.15", "python3.14", "python3.13", "python3.12", "python3.11"];
const CONDAS = ["miniforge3", "miniconda3", "anaconda3"];

export function pythonNames(machine: Machine): string[] {
  return [...(machine.platform === "win32" ? ["py", "python", "python3"] : ["python3", "python"]), ...VERSIONED_NAMES];
}

/** An editor that was started from the desktop often has a `PATH` without these. `variable` takes names in capitals. */
export function usualPythonFolders(machine: Machine, variable: (name: string) => string | undefined): string[] {
  const { home } = machine;
  const under = (folder: string | undefined, ...names: string[]) =>
    folder ? [pathsOf(machine).join(folder, ...names)] : [];
  const newestFirst = (folder: string, pattern: RegExp, ...below: string[]) =>
    machine
      .namesIn(folder)
      .filter((name) => pattern.test(name))
      .sort((one, other) => other.localeCompare(one, "en", { numeric: true }))
      .flatMap((name) => under(folder, name, ...below));

  if (machine.platform === "win32") {
    const local = variable("LOCALAPPDATA");
    const installed = [...under(local, "Programs", "Python"), ...under(variable("PROGRAMFILES"))];
    return [
      ...under(local, "Programs", "Python", "Launcher"),
      ...under(variable("SYSTEMROOT")),
      ...installed.flatMap((folder) => newestFirst(folder, /^Python3\d/i)),
      ...under(local, "Python", "bin"),
      ...under(local, "Microsoft", "WindowsApps"),
      ...under(home, ".local", "bin"),
      ...under(home, ".pyenv", "pyenv-win", "versions").flatMap((folder) => newestFirst(folder, /^3\./)),
      ...CONDAS.flatMap((name) => under(home, name)),
    ];
  }
  return [
    "/opt/homebrew/bin",
    "/usr/local/bin",
    ...newestFirst("/Library/Frameworks/Python.framework/Versions", /^3\./, "bin"),
    "/opt/local/bin",
    ...under(home, ".local", "bin"),
    "/usr/bin",
    ...under(home, ".pyenv", "versions").flatMap((folder) => newestFirst(folder, /^3\./, "bin")),
    ...CONDAS.flatMap((name) => under(home, name, "bin")),
  ];
}
