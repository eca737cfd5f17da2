import { mkdirSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";

/** Objects are written as JSON, and text that starts with `#!` is made executable. */
export function writeFiles(folder: string, files: Record<string, string | object>): string {
  mkdirSync(folder, { recursive: true });
  for (const [name, content] of Object.entries(files)) {
    const text = typeof content === "string" ? content : JSON.stringify(content);
    mkdirSync(dirname(join(folder, name)), { recursive: true });
    writeFileSync(join(folder, name), text, { mode: text.startsWith("#!") ? 0o755 : 0o644 });
  }
  return folder;
}
