import type { Task } from "@io/core-lp/kit";
import type { Game, Valuation } from "../game";
import { openValuer, type ScenarioAnswer } from "../scenarios/valuer";
import { openSdpValuer } from "./scenario-sdp";

export interface ScenarioData {
  /** On a finite support. */
  readonly game: Game;
  readonly isBySdp: boolean;
}

export interface ScenarioInput {
  readonly plan: Float64Array;
  readonly cutoff: number;
}

export const scenarioTask: Task<ScenarioData, ScenarioInput, Valuation<ScenarioAnswer>> = {
  name: "scenario",
  async open({ game, isBySdp }, run) {
    const { frame } = game;
    const value = isBySdp && frame ? openSdpValuer({ ...game, frame }, run) : openValuer(game, run);
    return ({ plan, cutoff }) => value(plan, cutoff);
  },
};
