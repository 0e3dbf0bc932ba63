/** The report's CSS. Its custom properties follow the light or dark setting. */
export const REPORT_STYLE = `
:root {
  color-scheme: light dark;
  --page: #ffffff; --panel: #f4f6f8; --ink: #1b2430; --muted: #5a6675; --line: #dde2e8;
  --good: #17703a; --good-wash: #e2f4e8; --caution: #805300; --caution-wash: #fdf2d8; --bad: #b3261e; --bad-wash: #fde7e5;
  --answer: #2563c9; --given: #97a2b0; --alert: #d6402f; --rival: #dd8a00;
  --peer-0: #2563c9; --peer-1: #dd8a00; --peer-2: #1f9d6b; --peer-3: #b857b0; --peer-4: #3db1d8;
  --peer-5: #d6402f; --peer-6: #8a6a44; --peer-7: #93a820; --peer-8: #6a55d6; --peer-9: #ee8fb0;
}
@media screen and (prefers-color-scheme: dark) {
  :root {
    --page: #12161c; --panel: #1b212a; --ink: #e6eaf0; --muted: #9fabba; --line: #2e3744;
    --good: #7fd8a0; --good-wash: #16301f; --caution: #f0c36a; --caution-wash: #352a10; --bad: #ff9d94; --bad-wash: #3d1a17;
    --answer: #6ea3ff; --given: #6f7c8c; --alert: #ff7867; --rival: #f2ae3d;
    --peer-0: #6ea3ff; --peer-1: #f2ae3d; --peer-2: #43c493; --peer-3: #d883d1; --peer-4: #7fd9f2;
    --peer-5: #ff7867; --peer-6: #b8966c; --peer-7: #b7cc45; --peer-8: #9d8cf5; --peer-9: #f7b3cb;
  }
}
.report { color: var(--ink); font: 15px/1.5 system-ui, sans-serif; overflow-wrap: anywhere; }
.report h1 { margin: 0.6rem 0 1rem; font-size: clamp(1.15rem, 1rem + 1vw, 1.4rem); font-weight: 600; line-height: 1.35; }
.report h2 { margin: 0 0 0.6rem; font-size: 1.1rem; }
.report h3 { display: inline; margin: 0; font-size: 1rem; font-weight: 600; }
.report p { margin: 0.4rem 0; }
.report section { margin-top: 1.6rem; padding-top: 1.2rem; border-top: 1px solid var(--line); }
.report .aside { color: var(--muted); font-size: 0.87rem; }
.report .good { color: var(--good); background: var(--good-wash); }
.report .caution { color: var(--caution); background: var(--caution-wash); }
.report .bad { color: var(--bad); background: var(--bad-wash); }
.report .badges { display: flex; flex-wrap: wrap; gap: 0.4rem 0.6rem; align-items: center; }
.report .badge { padding: 0.1rem 0.6rem; border-radius: 1rem; font-size: 0.8rem; font-weight: 600; white-space: nowrap; }
.report .notice { padding: 0.5rem 0.8rem; border-left: 3px solid; border-radius: 4px; font-size: 0.92rem; }
.report code { font: 0.92em ui-monospace, monospace; }
.report code span { margin: 0 -0.15em; opacity: 0.4; }
.report .blank { padding: 2.5rem 1.5rem; border: 1px dashed var(--given); border-radius: 8px; color: var(--muted); text-align: center; text-wrap: balance; }
.report .facts { display: flex; flex-wrap: wrap; gap: 0.6rem 2rem; margin: 1rem 0 0; }
.report dt { color: var(--muted); font-size: 0.8rem; }
.report dd { margin: 0; font-variant-numeric: tabular-nums; }
.report figure { margin: 0; break-inside: avoid; }
.report figure + figure { margin-top: 2rem; }
.report figcaption h2, .report figcaption p { margin: 0.1rem 0; }
.report .picture svg { display: block; max-width: 100%; height: auto; overflow: visible; }
.report .legend { display: flex; flex-wrap: wrap; gap: 0.1rem 1.1rem; margin: 0.5rem 0; padding: 0; font-size: 0.85rem; list-style: none; }
.report .legend li { display: flex; gap: 0.4rem; align-items: center; }
.report .swatch { flex: none; width: 11px; height: 11px; border-radius: 2px; background: currentColor; print-color-adjust: exact; }
.report .swatch.dot { border-radius: 50%; }
.report .swatch.line { width: 18px; height: 3px; }
.report .swatch.dashes { width: 18px; height: 0; border-top: 2px dashed; border-radius: 0; background: none; }
.report summary { padding: 0.3rem 0; cursor: pointer; }
.report summary .aside { margin-left: 0.6rem; white-space: nowrap; }
.report .fold { margin-left: 1rem; }
.report .scroller { max-height: 36rem; margin-bottom: 1rem; overflow: auto; }
.report table { min-width: 50%; border-collapse: collapse; font-size: 0.9rem; font-variant-numeric: tabular-nums; overflow-wrap: normal; }
.report th, .report td { padding: 0.25rem min(0.8rem, 1.6vw); border-bottom: 1px solid var(--line); text-align: left; }
.report th { position: sticky; top: 0; background: var(--panel); color: var(--muted); font-weight: 600; }
.report .n { text-align: right; }
.report .checks { margin: 0; padding: 0; font-size: 0.92rem; list-style: none; }
.report .checks li { display: grid; grid-template-columns: max-content 1fr; gap: 0.7rem; align-items: baseline; margin: 0.4rem 0; }
.report .checks b::after { content: ":"; }
@media print { .report .scroller { max-height: none; } }`;
