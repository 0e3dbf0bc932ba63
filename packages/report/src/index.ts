export { keyTable } from "./keys";
export { printable } from "./layout";
export { markdownTable } from "./markdown";
export { renderFacts, renderProgress, renderResult, renderVerdict, summaryFacts } from "./terminal";
