/** The page's script reads its colours from the variables here. */
export const STYLE = `
:root {
  --ink: #172033; --muted: #5f6b80; --rule: #e3e7ee; --paper: #f4f6f9; --night: #0b1220;
  --estimate: #ff7a33; --reference: #ffffff; --error: #dd5a14; --measure: #2563c9;
  --tracking: #22a06b; --initializing: #4c8dff; --degenerate: #f0b400;
  --lost: #e5383b; --rejected: #a05fe0; --dropped: #8792a5;
}
* { box-sizing: border-box; margin: 0; }
body {
  max-width: 1280px; margin: auto; padding: 28px 24px; display: grid; gap: 14px;
  grid-template-columns: minmax(0, 1fr); background: var(--paper); color: var(--ink);
  font: 14px/1.45 Inter, -apple-system, "Segoe UI", Roboto, "Liberation Sans", sans-serif;
  font-variant-numeric: tabular-nums; overflow-wrap: anywhere;
}
code { font: 0.93em ui-monospace, Menlo, Consolas, "Liberation Mono", monospace; }
h1 { font-size: 28px; line-height: 1.25; letter-spacing: -0.02em; }
h2 { font-size: 14px; font-weight: 600; }
header { display: flex; flex-wrap: wrap; gap: 12px; align-items: center; justify-content: space-between; }
footer, .note, .facts, .figure dt { color: var(--muted); font-weight: 400; }
footer, .note { font-size: 12.5px; }
.eyebrow { color: var(--error); font-size: 12px; font-weight: 600; letter-spacing: 0.04em; }
.facts { display: flex; flex-wrap: wrap; gap: 2px 18px; }
.facts code { color: var(--ink); }
.card, .verdict { min-width: 0; padding: 14px 16px; border: 1px solid var(--rule); border-radius: 10px; background: white; }
.verdict { padding: 7px 16px; border-radius: 20px; font-weight: 600; }
.dot { display: inline-block; width: 9px; height: 9px; margin-right: 7px; border-radius: 50%; }
.tracking { background: var(--tracking); } .initializing { background: var(--initializing); }
.degenerate { background: var(--degenerate); } .lost { background: var(--lost); }
.rejected { background: var(--rejected); } .dropped { background: var(--dropped); }

.overview, .figures, #charts, .notes { display: grid; gap: 14px; }
.overview { grid-template-columns: 220px minmax(0, 1fr); }
.figure { align-content: center; }
.figure code { white-space: nowrap; }
.figure b { font-size: 28px; font-weight: 600; line-height: 1.25; letter-spacing: -0.02em; }

.map { position: relative; min-height: min(660px, 110vw); overflow: hidden; border-radius: 10px; background: var(--night); color: #c6d0e1; font-size: 12.5px; }
.map > * { position: absolute; }
.map canvas { width: 100%; height: 100%; cursor: grab; touch-action: pan-y; }
.key, .hint { padding: 6px 12px; border-radius: 7px; background: #0b1220c0; pointer-events: none; }
.key { top: 12px; left: 12px; display: flex; flex-wrap: wrap; gap: 2px 18px; max-width: calc(100% - 150px); }
.key i { display: inline-block; width: 24px; margin-right: 8px; vertical-align: middle; }
.estimate { border-top: 3px solid var(--estimate); }
.reference { border-top: 2px dashed var(--reference); }
.key .ramp { width: 44px; height: 7px; border-radius: 4px; background: linear-gradient(90deg, #3460c8, #28aad2, #78e6b4, #faf5aa); }
.hint { right: 12px; bottom: 12px; color: #8d9ab1; }
.tools { top: 12px; right: 12px; display: flex; gap: 4px; }
button { min-width: 30px; height: 30px; padding: 0 10px; border: 1px solid #2b3852; border-radius: 7px; background: #16213a; color: inherit; font: inherit; cursor: pointer; }
button:hover { background: #243354; }

.states { display: flex; flex-wrap: wrap; gap: 8px; justify-content: space-between; }
#states { width: 100%; height: 12px; border-radius: 3px; }
#charts { grid-template-columns: repeat(auto-fill, minmax(min(340px, 100%), 1fr)); }
#charts .card { padding-bottom: 6px; }
#charts h2 { display: flex; justify-content: space-between; align-items: baseline; }
.u-select { background: #2563c91a; }

.notes { grid-template-columns: repeat(auto-fit, minmax(min(420px, 100%), 1fr)); }
.notes h2 { display: flex; justify-content: space-between; margin-bottom: 8px; }
#warnings { padding: 0; list-style: none; }
#warnings li { margin-bottom: 6px; padding: 5px 10px; border-left: 3px solid var(--degenerate); background: #fffaeb; }
.settings { columns: 230px; column-gap: 28px; color: var(--muted); }
.settings div { display: flex; gap: 12px; justify-content: space-between; padding: 3px 0; border-top: 1px solid var(--rule); break-inside: avoid; }
.changed, .changed code { color: var(--ink); font-weight: 600; }
@media (max-width: 800px), print {
  .overview { grid-template-columns: minmax(0, 1fr); }
  .figures { grid-template-columns: repeat(auto-fit, minmax(150px, 1fr)); }
  .hint { display: none; }
}
@media print { * { print-color-adjust: exact; } .card, .map { break-inside: avoid; } .tools { display: none; } }
`;
