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
  // The page may grow above the reader, so their place is a rule and not an offset.
  const landmark = scrollY > 0 ? rules().find((rule) => rule.getBoundingClientRect().bottom > 0) : undefined;
  const [name, top] = [nameOf(landmark), landmark?.getBoundingClientRect().top];

  const css = Array.from(report.head.querySelectorAll("style"), (sheet) => sheet.textContent).join("\n");
  if (style.textContent !== css) {
    style.textContent = css;
  }
  notice.remove();
  patchChildren(document.body, report.body);

  const moved = top < innerHeight && rules().find((rule) => nameOf(rule) === name);
  if (moved) {
    scrollBy({ top: moved.getBoundingClientRect().top - top, behavior: "instant" });
  }
}

function rules() {
  return Array.from(document.querySelectorAll("section[data-line]"));
}

function nameOf(rule) {
  return rule?.querySelector("h3")?.firstChild?.textContent.trim();
}

/** Nodes are changed in place, so that they stay folded or scrolled as the reader left them. */
function patchChildren(shown, wanted) {
  const [old, fresh] = [Array.from(shown.childNodes), Array.from(wanted.childNodes)];
  for (const [index, node] of fresh.entries()) {
    if (index >= old.length) {
      shown.append(node);
    } else if (!old[index].isEqualNode(node)) {
      patch(old[index], node);
    }
  }
  for (const node of old.slice(fresh.length)) {
    node.remove();
  }
}

function patch(shown, wanted) {
  if (!(shown instanceof HTMLElement) || shown.nodeName !== wanted.nodeName) {
    shown.replaceWith(wanted);
    return;
  }
  const names = new Set([...shown.getAttributeNames(), ...wanted.getAttributeNames()]);
  names.delete("open");
  for (const name of names) {
    if (wanted.hasAttribute(name)) {
      shown.setAttribute(name, wanted.getAttribute(name));
    } else {
      shown.removeAttribute(name);
    }
  }
  patchChildren(shown, wanted);
}
