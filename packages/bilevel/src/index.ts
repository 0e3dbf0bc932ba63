export type { Attitude } from "./levels/attitude";
