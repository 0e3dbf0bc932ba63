export { extendHistory, type Moment } from "./history";
export { keyTable } from "./keys";
export { printable } from "./layout";
export { markdownTable } from "./markdown";
export { bareView, summaryFacts } from "./summary";
export { renderFacts, renderProgress, renderResult, renderVerdict } from "./terminal";
