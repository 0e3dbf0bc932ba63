import { peakMegabytes } from "./peak-memory";

process.on("exit", () => console.error(peakMegabytes()));
