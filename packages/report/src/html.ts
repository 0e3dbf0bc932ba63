export { drawReport, type Report } from "./page/article";
export { renderHtml } from "./page/document";
export { REPORT_STYLE } from "./page/style";
