import { cuttingPlane } from "./cutting-plane";
import { frankWolfe, heavyBall, projectedGradient } from "./descent";
import { level } from "./level";

/** The methods that end with a proof, whatever the forward problem. */
export const EXACT_METHODS = {
  level,
  "cutting-plane": cuttingPlane,
  "projected-gradient": projectedGradient,
  "heavy-ball": heavyBall,
  "frank-wolfe": frankWolfe,
};
