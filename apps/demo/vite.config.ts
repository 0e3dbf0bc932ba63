import { defineConfig, type Plugin } from "vite";
import { REPORT_STYLE } from "../../packages/report/src/page/style.ts";
import { SOURCE_ALIASES } from "../../source-aliases.ts";

/** The page may load its own files and nothing else. It can post no form, and reach no other host. */
const POLICY = [
  "default-src 'none'",
  "script-src 'self' 'wasm-unsafe-eval'",
  "worker-src 'self' blob:",
  "connect-src 'self'",
  "style-src 'self' 'unsafe-inline'",
  "img-src 'self' data:",
  "base-uri 'none'",
  "form-action 'none'",
].join("; ");

/** The report's style holds the site's colors, so it comes with the page, and its charts only when they are needed. */
const head: Plugin = {
  name: "head",
  transformIndexHtml: () => [
    { tag: "meta", attrs: { "http-equiv": "Content-Security-Policy", content: POLICY }, injectTo: "head-prepend" },
    { tag: "style", children: REPORT_STYLE, injectTo: "head" },
  ],
};

export default defineConfig({
  base: "./",
  plugins: [head],
  resolve: { alias: SOURCE_ALIASES },
  worker: { format: "es" },
  build: { target: "es2023", license: { fileName: "licenses.md" }, chunkSizeWarningLimit: 1000 },
  preview: { host: "127.0.0.1" },
});
