// The built .vsix, in real VS Code, with a Python that has none of our packages.
import assert from "node:assert/strict";
import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { after, before, describe, test } from "node:test";
import { setTimeout as sleep } from "node:timers/promises";
import { writeFiles } from "./files.ts";
import { Installation } from "./installation.ts";
import { eventually, SLOWLY } from "./workbench.ts";

const CLEAN = 'list ::= item ("," item)*\nitem ::= "x" | number\nnumber ::= "0"';
const MISSPELT = CLEAN.replace("| number", "| numbr");
const LEFT_RECURSIVE = 'list ::= list "," "x" | "x"\n';
const SETTINGS = ".vscode/settings.json";

/** A Python that leaves a file beside itself when it is run. */
const telltale = (python: string) => `#!/bin/sh\ntouch "$0.ran"\nexec "${python}" "$@"\n`;

describe("in a trusted workspace", () => {
  const vscode = new Installation();
  before(() => vscode.start({ trustsWorkspaces: true }));
  after(() => vscode.stop());

  // A window is slow to open, so these share one.
  test("with the default settings", (context) => {
    const chain = Array.from({ length: 30 }, (_, index) => `rule${index} ::= "a" rule${index + 1}\n`).join("");
    const files = {
      "clean.ebnf": CLEAN,
      "misspelt.ebnf": MISSPELT,
      "recursive.ebnf": LEFT_RECURSIVE,
      "slashes.ebnf": 'one ::= "x"\n// a remark\n',
      "stars.ebnf": 'two ::= "x"\n/* a remark */\n',
      "fence.md": '```ebnf\nrule = "x" (* never closed\n```\n\n# Heading\n',
      "notes.md": '# Lists\n\n```ebnf\nlist ::= item item\n```\n\n```ebnf\nitem ::= "x" | itme\n```\n',
      "shared.ebnf": 's ::= widget | gadget\nwidget ::= "k" "w" "x"\ngadget ::= "k" "g" "y"\n',
      "spare.ebnf": 'start ::= "x" start?\nspare ::= "y" start\n',
      "chain.ebnf": `${chain}rule30 ::= "z"`,
    };
    return vscode.inWindow("defaults", files, async (code) => {
      const { page, preview } = code;
      const step = (name: string, work: () => Promise<void>) => context.test(name, () => code.watched(name, work));
      await step("a squiggle, hover, and a quick fix", async () => {
        await code.open("misspelt.ebnf");
        await code.hasSquiggles(1);

        await code.goTo(1, 11);
        await code.run("Show or Focus Hover");
        await page.locator(".monaco-hover", { hasText: /FIRST.*FOLLOW/s }).waitFor();
        await page.keyboard.press("Escape");

        await code.goTo(2, 17);
        await code.openQuickFixes("number");
        await page.keyboard.press("Enter");
        await code.shows(/item ::= "x" \| number\n/);
        await code.hasSquiggles(0);
        await code.statusIs(/w3c · start: list · LL\(1\)/);
      });

      await step("fix all, and the status item", async () => {
        await code.open("recursive.ebnf");
        await code.statusIs(/not LL\(1\)/);
        await code.run("Grammar: Fix All");
        await code.shows(/^list ::= "x"/);
        await code.statusIs(/· LL\(1\)/);
        await code.notifies(/1 fix\. The grammar is LL\(1\)\. Eliminate left recursion/);
        await code.run("Grammar: Fix All");
        await code.notifies(/Nothing to fix/);
        await code.run("Notifications: Clear All Notifications");
      });

      await step("a diff before rules are renamed", async () => {
        await code.open("shared.ebnf");
        await code.run("Grammar: Make LL(1)");
        await page.locator(".monaco-dialog-box", { hasText: "widget, gadget" }).getByText("Show Diff").click();
        await page.locator(".monaco-diff-editor .view-line", { hasText: "widget_rest" }).first().waitFor();
        await page.locator(".notification-toast").getByRole("button", { name: "Apply" }).click();
        await code.notifies(/Make LL\(1\): 1 fix, to add \d rules/);
        await page.locator(".monaco-diff-editor").waitFor({ state: "detached" });
        await code.shows(/\nwidget_rest ::=/);
        await code.run("Notifications: Clear All Notifications");
      });

      await step("converting, and saving diagrams", async () => {
        await code.open("clean.ebnf");
        await code.run("Grammar: Save Diagrams as SVG…");
        await page
          .locator(".quick-input-widget")
          .getByRole("button", { name: /Save Here|OK/ })
          .first()
          .click();
        await code.notifies(/Saved 3 diagrams/);
        assert.match(readFileSync(join(code.folder, "item.svg"), "utf8"), /^<svg.*>number</);
        await code.run("Grammar: Convert To…");
        await code.answer("Convert to", "abnf");
        await code.shows(/list += item \*\("," item\)/, 1);
        await code.editor.locator(".tab.active").waitFor();
        await code.run("View: Revert and Close Editor");
        await code.run("Notifications: Clear All Notifications");
      });

      await step("a code's link opens a rendered page", async () => {
        await code.open("spare.ebnf");
        await code.hasSquiggles(1);
        await page.keyboard.press("F8");
        await page.locator(".marker-widget .code-link").click();
        await preview.locator("h1", { hasText: "unreachable" }).waitFor();
        await preview.locator("pre", { hasText: "<list>" }).first().waitFor();
        await code.editor.locator(".tab.active").click({ button: "middle" });
        await page.locator("iframe.webview").waitFor({ state: "detached" });
      });

      await step("comments in the style of each file", async () => {
        await code.open("slashes.ebnf");
        await code.statusIs(/start: one/);
        await code.page.keyboard.press("Control+Slash");
        await code.shows(/^\/\/ one ::= "x"\n/);
        await code.open("stars.ebnf");
        await code.statusIs(/start: two/);
        await code.page.keyboard.press("Control+Slash");
        await code.shows(/^\/\* two ::= "x" \*\/\n/);
      });

      await step("a finding in Markdown", async () => {
        await code.open("notes.md");
        await code.hasSquiggles(1);
        await code.goTo(8, 17);
        await code.openQuickFixes("item");
        await page.keyboard.press("Escape");
      });

      await step("colours in Markdown", async () => {
        await code.open("fence.md");
        const colourOf = (text: RegExp) =>
          code.editor.locator(".view-line > span > span", { hasText: text }).first().getAttribute("class");
        await eventually(async () => {
          assert.equal(new Set(await Promise.all([/rule/, /"x"/, /never/, /Heading/].map(colourOf))).size, 4);
        });
      });

      await step("restart, and the log", async () => {
        await code.open("clean.ebnf");
        await code.run("Grammar: Restart Server");
        await code.append('\nspare ::= "y"');
        await code.hasSquiggles(1);
        await code.run("Grammar: Show Log");
        // The first start has scrolled out of view.
        for (const text of ["process\u00a0exited", `Starting\u00a0${vscode.python}`]) {
          await page.locator(".panel .view-line", { hasText: text }).last().waitFor();
        }
        await code.run("View: Toggle Panel Visibility");
      });

      const heading = (name: string) => preview.locator("h3 a").getByText(name, { exact: true }).waitFor();
      await step("the preview follows the cursor, the text and the active editor", async () => {
        await code.open("chain.ebnf");
        await code.statusIs(/start: rule0/);
        await code.run("Grammar: Open Preview to the Side");
        await heading("rule0");
        await code.goTo(21, 12);
        await heading("rule20");
        await preview.locator('svg [data-line="21"]').click(SLOWLY);
        await code.cursorIsAt(22, 1);
        await heading("rule21");

        await code.editor.locator(".monaco-editor.focused").waitFor();
        await code.append('\nspare ::= "<img src=x>"');
        await preview.locator("svg", { hasText: "<img src=x>" }).waitFor();
        await preview.locator(".finding", { hasText: "unreachable" }).waitFor();
        assert.equal(await preview.locator("img").count(), 0);

        await code.open("clean.ebnf");
        await preview.locator("h1", { hasText: "clean.ebnf" }).waitFor();
        await code.goTo(2, 1);
        await heading("item");
      });

      await step("the sentence box, and the other views by keyboard", async () => {
        await code.run("Grammar: Try a Sentence");
        await preview.locator("#sentence:focus").waitFor();
        await page.keyboard.type("x , 0");
        await preview.locator("svg.tree", { hasText: "number" }).waitFor();
        await preview.getByText("Step through").press("Enter");
        await preview.getByRole("button", { name: "Next" }).press("Enter");
        await preview.locator(".steps [aria-current]", { hasText: "item → x" }).waitFor();
        await preview.locator("#sentence").fill("x , <b>");
        await preview.locator(".failure", { hasText: "<" }).waitFor();
        await preview.getByText(/Rejected.*expected/).waitFor();

        await preview.getByRole("tab", { name: "Sentence" }).press("End");
        await preview.getByRole("button", { name: "SLR(1)" }).press("Enter");
        await preview.getByRole("button", { name: "SLR(1)", pressed: true }).waitFor();
        await preview.locator('.actions th [data-state="3"]').press("Enter");
        await preview.locator("#state-3:focus").waitFor();
      });
    });
  });

  test("the preview shows a course's working, and outlives its file and the window", () => {
    const files = { "sums.bnf": "E -> E + T | T\nT -> T * F | F\nF -> ( E ) | id\n" };
    return vscode.inWindow("course", files, async (code) => {
      const { page, preview } = code;
      await code.open("sums.bnf");
      await code.run("Grammar: Open Preview to the Side");
      await code.openView("Rewriting");
      await preview.locator(".working mark", { hasText: "E' -> + T E'" }).first().waitFor();
      await preview.getByRole("button", { name: "Chomsky" }).click();
      await preview.getByText("Split each long alternative").waitFor();

      await code.openView("Sets");
      await preview.locator('[data-value="FOLLOW 2 )"]').click();
      await preview.locator("#why:focus li", { hasText: "F can end T" }).waitFor();

      await code.openView("Sentence");
      await preview.locator("#sentence").fill("id * id");
      await preview.getByText("Step through").click();
      await preview.getByRole("button", { name: "Shift-reduce" }).click();
      await preview.getByRole("button", { name: "Shift-reduce", pressed: true }).waitFor();
      await preview.getByRole("button", { name: "End" }).click();
      await preview.locator(".steps [aria-current]", { hasText: "accept" }).waitFor();
      await preview.getByRole("button", { name: "Add as an example" }).click();
      await code.shows(/grammar-ls: accept "id \* id"/);
      await code.run("File: Save All Files");

      await code.openView("Classes");
      await preview.locator('[data-method="lr0"][data-state="9"]').click();
      await preview.locator("#state-9.troubled:focus").waitFor();
      await preview.getByRole("button", { name: "LR(1)", exact: true }).click();
      await preview.getByText("22 states, none with a conflict under LR(1)").waitFor();
      await preview.getByText("The automaton, drawn").click();
      await preview.locator("svg.automaton").waitFor();

      await page.getByRole("tab", { name: "sums.bnf" }).first().click({ button: "middle" });
      await code.openView("Sets");
      await preview.locator("table.sets").waitFor();
      // A browser stores the window's state every five seconds.
      await sleep(6000);
      await page.reload();
      await preview.getByText("3 rules").waitFor();
    });
  });

  test("checking on save only, and fixing all on save", () => {
    const onSave = { "source.fixAll.grammar-ls": "explicit" };
    const settings = { "grammarLs.run": "onSave", "editor.codeActionsOnSave": onSave };
    return vscode.inWindow(
      "saving",
      { "a.ebnf": CLEAN, "b.ebnf": LEFT_RECURSIVE, "c.ebnf": 'e ::= e "-" e | "x"\n', [SETTINGS]: settings },
      async (code) => {
        await code.open("a.ebnf");
        await code.statusIs(/· LL\(1\)/);
        await code.append(' | number "0"');
        // The status shows that the server has read the edit.
        await code.statusIs(/not LL\(1\)/);
        await sleep(1000);
        assert.equal(await code.squiggles.count(), 0);
        await code.run("File: Save without Formatting");
        await code.squiggles.first().waitFor();

        await code.open("b.ebnf");
        await code.hasSquiggles(1);
        await code.append("\n");
        await code.page.keyboard.press("Control+S");
        await eventually(() => assert.match(readFileSync(join(code.folder, "b.ebnf"), "utf8"), /^list ::= "x"/));
        await code.hasSquiggles(0);

        // As a checkout does.
        writeFiles(code.folder, { "b.ebnf": MISSPELT.replace("numbr", "number | numbr") });
        await code.shows(/numbr/);
        await code.hasSquiggles(1);

        await code.open("c.ebnf");
        await code.squiggles.first().waitFor();
        await code.append("\n");
        await code.page.keyboard.press("Control+S");
        await code.notifies(/The fix on save made a choice in c\.ebnf.*left-associative/);
      },
    );
  });

  test("Fix All asks about its choices, and examples are tests", () => {
    const mixed = 'e ::= e "-" e | list\nlist ::= list "," "x" | "x"+ ";"\n';
    const files = {
      "a.ebnf": mixed,
      "b.ebnf": mixed,
      "c.ebnf": '/* grammar-ls: accept "x" "y" */\na ::= "x"+',
      "good.txt": "x x",
      "grammar-ls.toml": 'accept = ["good.txt"]\n',
    };
    return vscode.inWindow("choices", files, async (code) => {
      const { page } = code;
      await code.open("a.ebnf");
      await code.squiggles.first().waitFor();
      await code.run("Grammar: Fix All");
      await page.locator(".monaco-dialog-box", { hasText: "left-associative" }).getByText("Only Mechanical").click();
      await code.shows(/^e ::= e "-" e \| list\nlist ::= "x"\+/);

      await code.open("b.ebnf");
      await code.run("Notifications: Clear All Notifications");
      await code.run("Grammar: Fix All");
      await page.locator(".monaco-dialog-box").getByText("One by One").click();
      await page.locator(".monaco-diff-editor").waitFor();
      await page.locator(".notification-toast").getByRole("button", { name: "Apply" }).click();
      await code.shows(/^e ::= list \(/);

      await code.open("c.ebnf");
      await code.hasSquiggles(1);
      await code.append("\n");
      await page.keyboard.press("Control+S");
      await code.run("View: Show Testing");
      await page.getByRole("treeitem", { name: /c\.ebnf \(Failed/ }).click();
      await page.getByRole("treeitem", { name: /accept "y" \(Failed/ }).waitFor();
      await page.getByRole("treeitem", { name: /accept good\.txt \(Passed/ }).waitFor();
    });
  });

  test("the status item leads to what the brackets mean", () =>
    vscode.inWindow("brackets", { "a.bnf": "<file> ::= {<decl>} end\n<decl> ::= var id ;\n" }, async (code) => {
      const { page } = code;
      await code.open("a.bnf");
      await code.statusIs(/\{ \} terminal/);
      await page.locator('[id="status.languageStatus"] a').click();
      await page.locator(".hover-language-status").getByText("Brackets…").click();
      await page.locator(".quick-input-list .label-name", { hasText: "{ } repetition" }).click();
      await code.shows(/grammar-ls: braces=repetition/);
      await code.statusIs(/\{ \} repetition/);
    }));

  test("each folder of a workspace has its own settings", () => {
    const files = {
      "both.code-workspace": { folders: [{ path: "one" }, { path: "two" }] },
      "one/a.ebnf": LEFT_RECURSIVE,
      "two/b.ebnf": LEFT_RECURSIVE,
      [`two/${SETTINGS}`]: { "grammarLs.target": "lr" },
    };
    return vscode.inWindow("folders", files, async (code) => {
      await code.openByPath("one/a.ebnf");
      await code.hasSquiggles(1);
      await code.openByPath("two/b.ebnf");
      await code.statusIs(/target lr/);
      await code.hasSquiggles(0);
      writeFiles(code.folder, { [`two/${SETTINGS}`]: { "grammarLs.target": "top-down" } });
      await code.hasSquiggles(1);
    });
  });

  test("only Grammar: Format formats the files of others, also after a crash", () => {
    const untidy = 'a  ::=  "x"\n';
    const files = {
      "a.ebnf": untidy,
      "b.md": `Some  prose\n\n~~~ebnf\n${untidy}~~~\n`,
      "c.lark": 'start: "x"   "y"\n',
      "bin/python": `#!/bin/sh\necho $$ >"$0.pid"\nexec "${vscode.python}" "$@"\n`,
      [SETTINGS]: { "grammarLs.python": "bin/python" },
    };
    return vscode.inWindow("formatting", files, async (code) => {
      const server = () => Number(readFileSync(join(code.folder, "bin/python.pid"), "utf8"));
      await code.open("a.ebnf");
      await code.statusIs(/start: a/);
      const first = server();
      assert(first > 0);
      process.kill(first, "SIGKILL");
      await eventually(() => assert.notEqual(server(), first));
      await code.append('spare ::= "y"\n');
      await code.hasSquiggles(1);
      await code.run("Format Document");
      await code.shows(/^a +::= "x"/);

      await code.open("c.lark");
      await code.run("Grammar: Format");
      await code.shows(/^start: "x" "y"/);
      await code.open("b.md");
      await code.run("Format Document");
      await code.page.getByText("There is no formatter for 'markdown'").first().waitFor();
      await code.page.keyboard.press("Escape");
      await code.run("Grammar: Format");
      await code.shows(/^Some {2}prose\n\n~~~ebnf\na ::= "x"\n/);
    });
  });

  test("a wrong interpreter gets a message, and a right one is used at once", () => {
    const files = {
      "a.ebnf": MISSPELT,
      "bin/python": telltale(vscode.python),
      [SETTINGS]: { "grammarLs.python": "no" },
    };
    return vscode.inWindow("interpreter", files, async (code) => {
      await code.open("a.ebnf");
      await code.page.locator(".notification-toast", { hasText: /grammarLs\.python.*Correct or clear it/ }).waitFor();
      await code.statusIs(/not answering/);
      await eventually(async () => {
        // VS Code may not be watching the file yet.
        writeFiles(code.folder, { [SETTINGS]: { "grammarLs.python": "bin/python" } });
        await code.squiggles.waitFor({ timeout: 3000 });
      });
      assert(existsSync(join(code.folder, "bin/python.ran")));
    });
  });
});

describe("in an untrusted workspace", () => {
  const vscode = new Installation();
  const folder = join(vscode.root, "untrusted");
  const environment = { PYTHONPATH: folder };
  before(() => vscode.start({ trustsWorkspaces: false, firstOnPath: join(folder, "bin"), environment }));
  after(() => vscode.stop());

  test("grammars are checked, and nothing that the workspace supplies or names is run until it is trusted", () => {
    const named = join(writeFiles(join(vscode.root, "named"), { python: telltale(vscode.python) }), "python");
    const module = `open("${folder}/module.ran", "w")`;
    const files = {
      "a.ebnf": MISSPELT,
      "bin/python3": telltale(vscode.python),
      "sitecustomize.py": module,
      "json.py": module,
      "grammar_ls/__init__.py": module,
      [SETTINGS]: { "grammarLs.python": named, "grammarLs.server": [named, "-m", "grammar_ls", "serve"] },
    };
    return vscode.inWindow("untrusted", files, async (code) => {
      await code.page.locator(".statusbar").getByText("Restricted Mode").waitFor();
      await code.open("a.ebnf");
      await code.hasSquiggles(1);
      assert.deepEqual([`${named}.ran`, `${folder}/bin/python3.ran`, `${folder}/module.ran`].filter(existsSync), []);

      await code.run("Workspaces: Manage Workspace Trust");
      await code.page
        .getByRole("button", { name: /^Trust/ })
        .first()
        .click();
      await eventually(() => assert(existsSync(`${named}.ran`)));
    });
  });
});
