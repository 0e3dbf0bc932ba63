export { keyTable } from "./keys";
export { printable, renderTable } from "./layout";
export { renderFacts, renderProgress, renderResult, renderVerdict, summaryFacts } from "./terminal";
