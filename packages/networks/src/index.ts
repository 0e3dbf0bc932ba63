export { distanceBetween, type Places, pairsWithin } from "./places";
