// A fresh VS Code with the built .vsix installed. ci.sh sets $CODE_SERVER and keeps the port private.
import assert from "node:assert/strict";
import { type ChildProcess, execFileSync, spawn } from "node:child_process";
import { once } from "node:events";
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { type Browser, chromium } from "playwright-core";
import { writeFiles } from "./files.ts";
import { Workbench } from "./workbench.ts";

const USER_SETTINGS = {
  "chat.disableAIFeatures": true,
  "editor.minimap.enabled": false,
  "extensions.autoCheckUpdates": false,
  "extensions.autoUpdate": false,
  "files.autoSave": "off",
  "git.enabled": false,
  "security.workspace.trust.startupPrompt": "never",
  "telemetry.telemetryLevel": "off",
  "update.mode": "none",
  "workbench.enableExperiments": false,
  "workbench.secondarySideBar.defaultVisibility": "hidden",
  "workbench.startupEditor": "none",
};
const OFFLINE = [
  "--disable-background-networking",
  "--disable-component-update",
  "--disable-quic",
  "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1",
];

export class Installation {
  readonly root = mkdtempSync(join(tmpdir(), "grammar-ls-"));
  /** It has no packages at all. */
  readonly python = join(this.root, "python/bin/python3");
  private server: ChildProcess | undefined;
  private browser: Browser | undefined;
  private address = "";

  async start(options: { trustsWorkspaces: boolean; firstOnPath?: string; environment?: object }): Promise<void> {
    assert(process.env.CODE_SERVER, "Run this through ci.sh");
    execFileSync("python3", ["-m", "venv", "--without-pip", join(this.root, "python")]);
    const data = writeFiles(join(this.root, "data"), { "User/settings.json": USER_SETTINGS });
    const env = {
      HOME: this.root,
      TMPDIR: this.root,
      PATH: [options.firstOnPath ?? [], join(this.root, "python/bin"), "/usr/bin", "/bin"].flat().join(":"),
      EXTENSIONS_GALLERY: "{}",
      // Otherwise VS Code takes PATH from a login shell.
      VSCODE_CLI: "1",
      ...options.environment,
    };
    const command = [process.env.CODE_SERVER, "--user-data-dir", data, "--extensions-dir", join(data, "extensions")];
    execFileSync(process.execPath, [...command, "--install-extension", "grammar-ls.vsix"], { env, stdio: "pipe" });

    command.push("--bind-addr=127.0.0.1:0", "--auth=none");
    command.push("--disable-telemetry", "--disable-update-check", "--disable-proxy");
    if (options.trustsWorkspaces) {
      command.push("--disable-workspace-trust");
    }
    // In a process group of its own, so that its extension hosts and their servers can be ended with it.
    this.server = spawn(process.execPath, command, { env, detached: true, stdio: ["ignore", "pipe", "ignore"] });
    this.address = await announcedAddress(this.server);
    this.browser = await chromium.launch({ executablePath: "/usr/bin/chromium", args: ["--disable-gpu", ...OFFLINE] });
  }

  /** Opens a window on a new folder, or on the `.code-workspace` among its files. */
  async inWindow(name: string, files: Record<string, string | object>, work: (code: Workbench) => Promise<void>) {
    assert(this.browser);
    const folder = writeFiles(join(this.root, name), files);
    const page = await this.browser.newPage({ viewport: { width: 1400, height: 800 } });
    page.setDefaultTimeout(40_000);
    try {
      const workspace = Object.keys(files).find((file) => file.endsWith(".code-workspace"));
      await page.goto(`${this.address}?${workspace ? `workspace=${join(folder, workspace)}` : `folder=${folder}`}`);
      const code = new Workbench(page, folder);
      await code.watched(name, () => work(code));
    } finally {
      await page.close();
    }
  }

  async stop(): Promise<void> {
    await this.browser?.close();
    if (this.server?.pid && this.server.exitCode === null) {
      process.kill(-this.server.pid, "SIGKILL");
      await once(this.server, "exit");
    }
    rmSync(this.root, { recursive: true, maxRetries: 5 });
  }
}

function announcedAddress(server: ChildProcess): Promise<string> {
  return new Promise((resolve, reject) => {
    let output = "";
    server.on("exit", () => reject(new Error(`code-server ended:\n${output}`)));
    server.stdout?.on("data", (chunk) => {
      output += chunk;
      const address = output.match(/listening on (http:\/\/127\.0\.0\.1:\d+\/)/)?.[1];
      if (address) {
        resolve(address);
      }
    });
  });
}
