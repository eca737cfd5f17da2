// Which program is run, with shell scripts standing in for interpreters.
import assert from "node:assert/strict";
import { mkdtempSync, rmSync, symlinkSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { after, test } from "node:test";
import { planLaunch, type Surroundings } from "../src/launch.ts";
import { THIS_MACHINE } from "../src/machine.ts";
import { writeFiles } from "./files.ts";

const RECENT = "#!/bin/sh\necho suitable\n";
const OLD = "#!/bin/sh\n";
const root = writeFiles(mkdtempSync(join(tmpdir(), "grammar-ls-")), {
  "old/python3": OLD,
  "mixed/python3": OLD,
  "mixed/python3.12": RECENT,
  "recent/python3": RECENT,
  "recent/grammar-ls": OLD,
  "project/bin/python3": RECENT,
  "project-two/python3": RECENT,
});
const at = (name: string) => join(root, name);
symlinkSync(at("project/bin"), at("link"));
after(() => rmSync(root, { recursive: true }));

function plan(folders: string[], changes: Partial<Surroundings> = {}) {
  return planLaunch({
    python: "",
    server: [],
    bundle: at("server"),
    workspaceFolders: [at("project")],
    isTrusted: true,
    environment: { PATH: folders.map(at).join(":") },
    // The Pythons of the machine that runs the test must not be found.
    machine: {
      ...THIS_MACHINE,
      home: at("home"),
      hasFile: (file) => file.startsWith(root) && THIS_MACHINE.hasFile(file),
    },
    ...changes,
  });
}

test("an old Python is passed over", async () => {
  assert.equal((await plan(["old", "recent"])).command, at("recent/python3"));
  assert.equal((await plan(["mixed"])).command, at("mixed/python3.12"));
});

test("the usual folders come after PATH", async () => {
  const home = writeFiles(at("home"), { ".local/bin/python3": RECENT });
  assert.equal((await plan(["old"])).command, at("home/.local/bin/python3"));
  assert.equal((await plan(["recent"])).command, at("recent/python3"));
  rmSync(home, { recursive: true });
});

test("with no Python, the message says what to do", async () => {
  await assert.rejects(plan(["old"]), /needs Python 3\.11.*Install it.*grammarLs\.python/);
});

test("a setting names an interpreter by name, or by a path from the workspace", async () => {
  assert.equal((await plan(["mixed"], { python: "python3.12" })).command, at("mixed/python3.12"));
  assert.equal((await plan(["recent"], { python: "bin/python3" })).command, at("project/bin/python3"));
});

test("a wrong setting is reported, and not worked around", async () => {
  await assert.rejects(plan(["recent"], { python: at("old/python3") }), /grammarLs\.python does not name a working/);
  await assert.rejects(plan(["recent"], { server: ["absent"] }), /grammarLs\.server names a program that was not/);
});

test("a setting names another server", async () => {
  const { command, args } = await plan(["recent"], { server: ["grammar-ls", "serve"] });
  assert.deepEqual([command, ...args], [at("recent/grammar-ls"), "serve"]);
});

test("only a trusted workspace supplies Python", async () => {
  const folders = ["project/bin", "link", "project-two"];
  assert.equal((await plan(folders)).command, at("project/bin/python3"));
  const { command, options } = await plan(folders, { isTrusted: false });
  assert.equal(command, at("project-two/python3"));
  assert.equal(options.env.PATH, at("project-two"));
  await assert.rejects(plan(folders, { isTrusted: false, python: "bin/python3" }), /Trust the workspace/);
  await assert.rejects(plan(folders, { isTrusted: false, server: [at("link/python3")] }), /Trust the workspace/);
});
