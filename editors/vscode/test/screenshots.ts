// Takes build/light.png and build/dark.png. Run it with `ci.sh screenshots`.
import { readFileSync } from "node:fs";
import { setTimeout as sleep } from "node:timers/promises";
import { Installation } from "./installation.ts";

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
      await code.page.setViewportSize({ width: 1520, height: 900 });
      await code.open("statements.ebnf");
      await code.squiggles.first().waitFor();
      await code.run("View: Toggle Primary Side Bar Visibility");
      await code.run("Grammar: Open Preview to the Side");
      await code.goTo(6, 1);
      await code.preview.locator("svg.tree").first().waitFor();
      await code.page.keyboard.press("F8");
      await sleep(1000);
      await code.page.screenshot({ path: `build/${name}.png` });
    });
  }
} finally {
  await vscode.stop();
}
