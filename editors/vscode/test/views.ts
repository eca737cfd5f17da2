// Takes a picture of each view of some grammars, at half a laptop's width. Run it with `ci.sh views FILE...`.
import { readFileSync } from "node:fs";
import { basename } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { Installation } from "./installation.ts";

const THEME = process.env.THEME ?? "Light Modern";
const WIDTH = Number(process.env.WIDTH ?? 675);
const VIEWS = ["Rule", "Sentence", "Rewriting", "Findings", "Sets", "LL(1) table", "Classes", "LR states", "LR table"];

const vscode = new Installation();
try {
  await vscode.start({ trustsWorkspaces: true });
  // Each argument is FILE, or FILE:LINE:SENTENCE.
  for (const argument of process.argv.slice(2)) {
    const [path = "", line = "1", ...sentence] = argument.split(":");
    const name = basename(path);
    const files = { [name]: readFileSync(path, "utf8"), ".vscode/settings.json": { "workbench.colorTheme": THEME } };
    await vscode.inWindow(name, files, async (code) => {
      await code.page.setViewportSize({ width: 2 * WIDTH + 50, height: 900 });
      await code.open(name);
      await code.run("View: Toggle Primary Side Bar Visibility");
      await code.goTo(Number(line), 1);
      await code.run("Grammar: Open Preview to the Side");
      for (const [index, view] of VIEWS.entries()) {
        await code.openView(view);
        if (view === "Sentence") {
          await code.preview.getByRole("textbox").fill(sentence.join(":"));
          await code.preview.getByText("Step through").click();
          await code.preview.getByRole("button", { name: "End" }).click();
        }
        if (view === "Sets" || view === "LR states") {
          await code.preview.locator(".sets button, summary").first().click();
        }
        await sleep(700);
        await code.page.locator("iframe.webview").screenshot({ path: `build/${name}-${index}.png` });
      }
    });
  }
} finally {
  await vscode.stop();
}
