// Runs inside the preview: shows each new report, and tells the extension which rule was clicked.
const extension = acquireVsCodeApi();
const style = document.head.appendChild(document.createElement("style"));
const notice = document.createElement("p");
notice.setAttribute("role", "alert");
notice.style.cssText = `position: fixed; inset: 0 0 auto; margin: 0; padding: 0.5em 1em;
  background: var(--vscode-inputValidation-errorBackground); color: var(--vscode-foreground)`;

window.addEventListener("message", ({ data }) => {
  if (typeof data.html === "string") {
    show(new DOMParser().parseFromString(data.html, "text/html"));
  } else if (typeof data.problem === "string") {
    notice.textContent = `The preview is out of date. ${data.problem}`;
    document.body.append(notice);
  }
});

document.addEventListener("click", (event) => {
  const rule = event.target.closest("[data-line]");
  // A drag that selects text ends in a click too, as does unfolding a part.
  if (rule && getSelection().isCollapsed && !event.target.closest("summary")) {
    const { line, character } = rule.dataset;
    extension.postMessage({ kind: "reveal", line: Number(line), character: Number(character) });
  }
});

extension.postMessage({ kind: "ready" });

function show(report) {
  const { scrollX, scrollY } = window;
  style.textContent = Array.from(report.head.querySelectorAll("style"), (sheet) => sheet.textContent).join("\n");
  document.body.replaceChildren(...report.body.childNodes);
  window.scrollTo({ left: scrollX, top: scrollY, behavior: "instant" });
}
