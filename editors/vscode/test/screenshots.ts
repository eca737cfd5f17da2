// Takes build/light.png and build/dark.png. Run it with `ci.sh screenshots`.
import { readFileSync } from "node:fs";
import { setTimeout as sleep } from "node:timers/promises";
import { Installation } from "./installation.ts";
import { SLOWLY } from "./workbench.ts";

const THEMES = { light: "Light Modern", dark: "Dark Modern" };
const SETTINGS = {
  "editor.wordWrap": "on",
  "window.commandCenter": false,
  "window.title": "statements.ebnf",
};
const grammar = readFileSync("../../grammar_ls/examples/statements.ebnf", "utf8");

const vscode = new Installation();
try {
  await vscode.start({ trustsWorkspaces: true });
  for (const [name, theme] of Object.entries(THEMES)) {
    const files = {
      "statements.ebnf": grammar,
      ".vscode/settings.json": { ...SETTINGS, "workbench.colorTheme": theme },
    };
    await vscode.inWindow(name, files, async (code) => {
      await code.page.setViewportSize({ width: 1520, height: 880 });
      await code.open("statements.ebnf");
      await code.squiggles.first().waitFor();
      await code.run("View: Toggle Primary Side Bar Visibility");
      await code.run("Grammar: Open Preview to the Side");
      await code.preview.locator("nav").getByText("statement", { exact: true }).click(SLOWLY);
      await code.cursorIsAt(5, 1);
      await code.editor.locator(".monaco-editor.focused").waitFor();
      await code.run("Problems: Focus on Problems View");
      await code.run("View: Focus First Editor Group");
      await code.goTo(11, 17);
      await code.openQuickFixes("Eliminate left recursion");
      await sleep(1000);
      await code.page.screenshot({ path: `build/${name}.png` });
    });
  }
} finally {
  await vscode.stop();
}
