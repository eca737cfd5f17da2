// The preview's page. Views are swapped into it, because loading it afresh would flicker and lose the reader's place.
import { randomUUID } from "node:crypto";
import * as vscode from "vscode";

export function frame(webview: vscode.Webview, media: vscode.Uri, firstView: string | undefined): string {
  const nonce = randomUUID();
  const address = (name: string) => webview.asWebviewUri(vscode.Uri.joinPath(media, name));
  const policy = `default-src 'none'; style-src 'unsafe-inline' ${webview.cspSource}; script-src 'nonce-${nonce}'`;
  const scripts = ["patching.js", "stepping.js", "preview.js"];
  return `<!DOCTYPE html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta http-equiv="Content-Security-Policy" content="${policy}">
<style id="shared"></style>
<link rel="stylesheet" href="${address("preview.css")}">
${scripts.map((name) => `<script nonce="${nonce}" src="${address(name)}" defer></script>`).join("\n")}
</head>
<body data-first-view="${firstView ?? ""}">
<header>
  <div id="top">
    <h1 id="title"></h1>
    <span id="facts" class="faint"></span>
    <span id="zoom" role="group" aria-label="Zoom of the diagrams" hidden>
      <button data-zoom="out" aria-label="Zoom out">−</button>
      <button data-zoom="fit" aria-pressed="true">Fit</button>
      <button data-zoom="in" aria-label="Zoom in">+</button>
    </span>
  </div>
  <div id="tabs" role="tablist" aria-label="Views"></div>
  <input id="filter" type="search" aria-label="Filter by rule" placeholder="Filter by rule" hidden>
  <div id="trial" hidden>
    <textarea id="sentence" rows="1" aria-label="Sentence" placeholder="A sentence to try" spellcheck="false"></textarea>
    <label class="faint"><input id="from-rule" type="checkbox"> From the rule at the cursor</label>
  </div>
  <p id="problem" role="alert" hidden></p>
</header>
<main id="view" role="tabpanel" tabindex="-1">Drawing the grammar…</main>
</body>
</html>`;
}
