// Steps through the table of a parser. The rows after the current one are hidden.
let step = 0;

/** With no move, it only marks the current row again. */
globalThis.showStep = (move) => {
  const rows = Array.from(document.querySelectorAll(".steps tbody tr"));
  if (rows.length === 0) {
    return;
  }
  const current = Math.min(step, rows.length - 1);
  step = { start: 0, back: Math.max(current - 1, 0), next: current + 1, end: Infinity }[move] ?? step;
  const index = Math.min(step, rows.length - 1);
  for (const [number, row] of rows.entries()) {
    row.ariaCurrent = number === index ? "step" : null;
  }
  document.getElementById("step").textContent = `Step ${index + 1} of ${rows.length}`;
  const box = rows[index].closest(".scroll");
  box.scrollTop = box.scrollHeight;
};
