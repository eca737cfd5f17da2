// Finding Python in the folder layouts of Windows and macOS, on a disk that is only a table.
import assert from "node:assert/strict";
import { describe, test } from "node:test";
import { planLaunch, type Surroundings } from "../src/launch.ts";
import { type Machine, pathsOf } from "../src/machine.ts";

/** For each program, whether it is a Python that will do. Both systems ignore case. */
type Disk = Record<string, boolean>;

function computer(platform: NodeJS.Platform, home: string, base: Disk, environment: NodeJS.ProcessEnv) {
  return async (installed: Disk, changes: Partial<Surroundings> = {}) => {
    const disk = Object.entries({ ...base, ...installed });
    const entry = (file: string) => disk.find(([name]) => name.toLowerCase() === file.toLowerCase());
    const ran: string[] = [];
    const machine: Machine = {
      platform,
      home,
      hasFile: (file) => entry(file) !== undefined,
      namesIn(folder) {
        const path = pathsOf(machine);
        return disk.map(([file]) => path.relative(folder, file).split(path.sep)[0] ?? "");
      },
      realPath: (file) => file,
      async outputOf(program) {
        ran.push(program);
        return entry(program)?.[1] ? `suitable${platform === "win32" ? "\r\n" : "\n"}` : undefined;
      },
    };
    const bundle = pathsOf(machine).join(home, "extension", "server");
    const workspaceFolders = [pathsOf(machine).join(home, "project")];
    const around = { python: "", server: [], bundle, workspaceFolders, isTrusted: true, environment, machine };
    return { ...(await planLaunch({ ...around, ...changes })), ran };
  };
}

describe("Windows", () => {
  const home = "C:\\Users\\Ann Lee";
  const local = `${home}\\AppData\\Local`;
  const apps = `${local}\\Microsoft\\WindowsApps`;
  const environment = {
    Path: `C:\\Windows\\system32;${apps};`,
    LOCALAPPDATA: local,
    ProgramFiles: "C:\\Program Files",
    SystemRoot: "C:\\Windows",
  };
  // A fresh system has two aliases that only point to the Store.
  const plan = computer(
    "win32",
    home,
    { [`${apps}\\python.exe`]: false, [`${apps}\\python3.exe`]: false },
    environment,
  );

  for (const [installer, python] of Object.entries({
    "the launcher for one user": `${local}\\Programs\\Python\\Launcher\\py.exe`,
    "the launcher for all users": "C:\\Windows\\py.exe",
    "python.org for one user": `${local}\\Programs\\Python\\Python312\\python.exe`,
    "python.org for all users": "C:\\Program Files\\Python311\\python.exe",
    "the install manager": `${local}\\Python\\bin\\python.exe`,
    "the Store": `${apps}\\python3.13.exe`,
    uv: `${home}\\.local\\bin\\python3.12.exe`,
    "pyenv-win": `${home}\\.pyenv\\pyenv-win\\versions\\3.12.4\\python.exe`,
    Miniconda: `${home}\\miniconda3\\python.exe`,
  })) {
    test(installer, async () => assert.equal((await plan({ [python]: true })).command, python));
  }

  test("the Store's aliases alone are no Python", () => assert.rejects(plan({}), /needs Python 3\.11/));

  test("where the launcher picks an old Python, the newest is taken", async () => {
    const version = (number: number) => `${local}\\Programs\\Python\\Python${number}\\python.exe`;
    const disk = { "C:\\Windows\\py.exe": false, [version(39)]: false, [version(311)]: true, [version(313)]: true };
    assert.equal((await plan(disk)).command, version(313));
  });

  test("`Path` may have quotes, and is handed on under one name", async () => {
    const python = "D:\\My Tools\\python.exe";
    const { command, options } = await plan({ [python]: true }, { environment: { Path: '.;"D:\\My Tools";D:\\bin' } });
    assert.deepEqual([command, options.env], [python, { PATH: "D:\\My Tools;D:\\bin" }]);
  });

  test("a setting may be written in any of the usual ways", async () => {
    const python = `${home}\\project\\.venv\\Scripts\\python.exe`;
    for (const setting of [python, `"${python}"`, ".venv/Scripts/python", "~\\project\\.venv\\Scripts\\python"]) {
      assert.equal((await plan({ [python]: true }, { python: setting })).command, python);
    }
  });

  test("an untrusted workspace is known in any case, and another drive is outside it", async () => {
    const disk = { [`${home}\\project\\python.exe`]: true, "D:\\Python\\python.exe": true };
    const changes = { isTrusted: false, environment: { Path: "c:\\users\\ann lee\\PROJECT;D:\\Python" } };
    assert.deepEqual((await plan(disk, changes)).ran, ["D:\\Python\\python.exe"]);
  });
});

describe("macOS, started from the Dock", () => {
  const home = "/Users/ann";
  const plan = computer("darwin", home, { "/usr/bin/python3": false }, { PATH: "/usr/bin:/bin:/usr/sbin:/sbin" });

  for (const [installer, python] of Object.entries({
    "Homebrew on Apple silicon": "/opt/homebrew/bin/python3",
    "Homebrew on Intel, with a versioned formula": "/usr/local/bin/python3.12",
    "python.org": "/Library/Frameworks/Python.framework/Versions/3.13/bin/python3",
    MacPorts: "/opt/local/bin/python3.12",
    uv: `${home}/.local/bin/python3.13`,
    pyenv: `${home}/.pyenv/versions/3.11.9/bin/python3`,
    Miniforge: `${home}/miniforge3/bin/python3`,
  })) {
    test(`${installer}, and Apple's stub is not run`, async () => {
      const { command, ran } = await plan({ [python]: true });
      assert.deepEqual([command, ran], [python, [python]]);
    });
  }

  test("Apple's own is the last resort", async () => {
    assert.equal((await plan({ "/usr/bin/python3": true })).command, "/usr/bin/python3");
    await assert.rejects(plan({}), /needs Python 3\.11/);
  });

  test("an untrusted workspace is known in any case", async () => {
    const disk = { [`${home}/project/bin/python3`]: true, "/opt/homebrew/bin/python3": true };
    const { ran } = await plan(disk, { isTrusted: false, environment: { PATH: "/users/ann/Project/bin" } });
    assert.deepEqual(ran, ["/opt/homebrew/bin/python3"]);
  });
});
