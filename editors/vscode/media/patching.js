// Changes nodes in place, so that they stay folded, scrolled and focused as the reader left them.
globalThis.patchChildren = function patchChildren(shown, wanted) {
  const [old, fresh] = [Array.from(shown.childNodes), Array.from(wanted.childNodes)];
  for (const [index, node] of fresh.entries()) {
    if (index >= old.length) {
      shown.append(node);
    } else if (old[index] instanceof HTMLElement && old[index].nodeName === node.nodeName) {
      if (!old[index].isEqualNode(node)) {
        patchAttributes(old[index], node);
        patchChildren(old[index], node);
      }
    } else if (!old[index].isEqualNode(node)) {
      old[index].replaceWith(node);
    }
  }
  for (const node of old.slice(fresh.length)) {
    node.remove();
  }
};

function patchAttributes(shown, wanted) {
  const names = new Set([...shown.getAttributeNames(), ...wanted.getAttributeNames()]);
  names.delete("open");
  for (const name of names) {
    if (wanted.hasAttribute(name)) {
      shown.setAttribute(name, wanted.getAttribute(name));
    } else {
      shown.removeAttribute(name);
    }
  }
}
